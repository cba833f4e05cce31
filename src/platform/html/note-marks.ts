const NOTE_MARK = /<sup class="footnote[^<>]*>.{0,300}?<\/sup>/gs;

/** For an excerpt in plain text, where a footnote's number would lead nowhere. */
export const withoutNoteMarks = (html: string): string => html.replace(NOTE_MARK, "");
