import { readFileSync } from 'node:fs';
import { NOT_FOUND, htmlAnswer, jsonAnswer, serveOnLoopback } from '../loopback';
import type { Review } from './review';

/** Serves the review and its reports, and writes the goldens that the page accepts. Gives the page's address. */
export const serveReview = (review: Review, port: number): Promise<string> =>
  serveOnLoopback(port, async (route) => {
    const [method, path] = route.split(' ');
    if (method === 'GET') {
      const report = review.reports.get(path);
      return path === '' ? htmlAnswer(review.page(true)) : report ? htmlAnswer(readFileSync(report)) : NOT_FOUND;
    }
    const [, verb, id] = /^POST (accept|keep)\/(\d+)$/.exec(route) ?? [];
    const golden = review.goldens.get(Number(id));
    return golden ? jsonAnswer(verb === 'accept' ? golden.accept() : golden.keep()) : NOT_FOUND;
  });
