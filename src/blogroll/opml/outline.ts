/** One line of an OPML file: a link, a feed, or a folder of more. What the file leaves out is empty. */
export interface Outline {
  text: string;
  /** In lower case, such as `rss`, `link` or `folder`. */
  type: string;
  description: string;
  /** The addresses are as the file has them, and may be no web addresses at all. */
  htmlUrl: string;
  xmlUrl: string;
  /** Of Platen's own blogrolls. */
  priority: string;
  weight: string;
  children: Outline[];
}
