import { Scheduler } from '../../cores/scheduler';

function withEvents(...names) {
  const scheduler = new Scheduler();
  const ran = [];
  const ids = names.map((name) => scheduler.define((due) => ran.push(`${name}@${due}`)));
  scheduler.runDue();
  const pass = (cycles) => {
    scheduler.budget -= cycles;
    if (scheduler.budget <= 0) scheduler.runDue();
  };
  return { scheduler, ran, ids, pass };
}

test('events run earliest first, and ties in the order of definition', () => {
  const { scheduler, ran, ids, pass } = withEvents('a', 'b', 'c');
  scheduler.at(ids[2], 5);
  scheduler.at(ids[1], 10);
  scheduler.at(ids[0], 10);
  pass(4);
  expect(ran).toEqual([]);
  pass(8);
  expect(ran).toEqual(['c@5', 'a@10', 'b@10']);
  expect(scheduler.now).toBe(12);
});

test('a moved event runs once, and a cancelled one never', () => {
  const { scheduler, ran, ids, pass } = withEvents('moved', 'cancelled');
  scheduler.at(ids[0], 5);
  scheduler.at(ids[1], 6);
  scheduler.at(ids[0], 20);
  scheduler.cancel(ids[1]);
  pass(10);
  pass(10);
  expect(ran).toEqual(['moved@20']);
});

test('the clock counts past 32 bits', () => {
  const { scheduler, pass } = withEvents();
  for (let i = 0; i < 100; i++) pass(2 ** 27);
  expect(scheduler.now).toBe(100 * 2 ** 27);
});
