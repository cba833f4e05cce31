export interface Range {
  from: number;
  to: number;
}

export interface Uploaded {
  name: string;
  url: string;
  type: string;
  width?: number | null;
  height?: number | null;
}

/** What Spell Check needs of a field or an editor. */
export interface Checkable {
  /** The stretches that a reader reads as words: no markup, code or addresses. */
  prose(): { from: number; text: string }[];
  focus(): void;
  markMistakes(ranges: Range[]): void;
  reveal(range: Range): void;
  replace(ranges: Range[], text: string): void;
}

/** What the page needs of an editor, be it the rich one or that for Markdown and HTML. */
export interface Surface extends Checkable {
  /** The text as the editor holds it. */
  source(): string;
  destroy(): void;
  /** `tool` is a name from the toolbar. */
  use(tool: string): void | Promise<void>;
  isActive(tool: string): boolean;
  /** Holds the cursor's place through any typing, and gives the function that puts files there. */
  holdPlace(): (files: Uploaded[]) => void;
  positionOf(mark: Element): number;
}

export interface SurfaceOptions {
  parent: HTMLElement;
  /** For the editable element. */
  attributes: Record<string, string>;
  placeholder: string;
  edited(): void;
  /** The cursor has moved, or the text. */
  moved(): void;
  addFiles(files: File[]): void;
}

export const isPicture = ({ type }: Uploaded): boolean => type.startsWith("image/");
