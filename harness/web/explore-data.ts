/** What the contact sheet of `jest-rom explore` shows. */

export interface ExploredPlace {
  readonly frame: number;
  /** A data URL. */
  readonly picture: string;
  /** The text of the replay that leads there. */
  readonly input: string;
}

export interface ExploreData {
  readonly title: string;
  readonly tally: string;
  readonly failures: readonly (ExploredPlace & { readonly text: string })[];
  readonly goal: ExploredPlace | undefined;
  readonly places: readonly ExploredPlace[];
}
