// The elements, attributes and styles that readers may get. The rich editor goes by these lists too.

const words = (list: string): string[] => list.trim().split(/\s+/);

export const inlineTags =
  words(`a abbr acronym b bdi br cite code del dfn em i ins kbd mark q rb rp rt rtc ruby s
  samp small span strike strong sub sup tt u var`);
export const proseTags = [...inlineTags, ...words("blockquote dd dl dt li ol p pre ul")];
export const articleTags = [
  ...proseTags,
  ...words(`address article aside audio bdo big caption center col colgroup data details div figcaption figure font
    footer h1 h2 h3 h4 h5 h6 header hr img input label meter picture progress section source summary table tbody td
    tfoot th thead time tr track video wbr`),
];

/** The rest of HTML, which readers never get as it is. */
export const otherTags =
  words(`applet area base basefont bgsound blink body button canvas datalist dialog dir embed
  fieldset form frame frameset head hgroup html iframe image keygen legend link listing main map marquee menu meta nav
  nobr noembed noframes noscript object optgroup option output param script search select slot style template textarea
  title xmp`);

export const articleAttributes: Record<string, string[]> = {
  a: words("href name rel target hreflang download"),
  img: words("src srcset sizes alt width height loading decoding"),
  audio: words("src controls loop muted preload"),
  video: words("src controls loop muted preload poster width height playsinline autoplay"),
  source: words("src srcset sizes type media"),
  track: words("src kind srclang label default"),
  ol: words("start reversed type"),
  li: ["value"],
  td: words("colspan rowspan headers"),
  th: words("colspan rowspan headers scope abbr"),
  col: ["span"],
  colgroup: ["span"],
  blockquote: ["cite"],
  q: ["cite"],
  time: ["datetime"],
  data: ["value"],
  details: words("open name"),
  input: words("type checked disabled"),
  meter: words("value min max low high optimum"),
  progress: words("value max"),
};

export const frameAttributes = words("src width height allow allowfullscreen loading sandbox scrolling");

/** Nothing here positions an element, so nothing can be laid over the page. */
export const safeStyles =
  words(`color background-color background text-align text-decoration text-decoration-line
  text-indent text-transform text-emphasis font font-family font-size font-style font-variant font-weight line-height
  letter-spacing white-space word-break vertical-align writing-mode ruby-position unicode-bidi direction
  width height max-width min-width max-height min-height box-sizing overflow overflow-x overflow-y aspect-ratio
  object-fit float clear display flex flex-basis flex-direction flex-wrap gap align-items justify-content
  list-style list-style-type border border-top border-right border-bottom border-left border-color border-style
  border-width border-radius border-collapse border-spacing margin margin-top margin-right margin-bottom margin-left
  padding padding-top padding-right padding-bottom padding-left`);

/** A link of these kinds opens a page or asks an app, and runs nothing. */
export const linkSchemes =
  words(`http https mailto tel ftp ftps sftp gemini gopher finger spartan xmpp matrix irc
  ircs mumble sip sips sms callto facetime geo news nntp magnet webcal podcast itpc rtsp git ssh ipfs ipns at did doi
  urn nostr openpgp4fpr payto bitcoin tg sgnl whatsapp skype slack spotify zoommtg msteams`);

export const formulaTags =
  words(`math annotation maction menclose merror mfrac mi mmultiscripts mn mo mover mpadded
  mphantom mprescripts mroot mrow ms mspace msqrt mstyle msub msubsup msup mtable mtd mtext mtr munder munderover none
  semantics`);

export const formulaAttributes =
  words(`accent accentunder alttext columnalign columnlines columnspacing columnspan
  depth display displaystyle encoding fence form height largeop linebreak linethickness lspace mathbackground mathcolor
  mathsize mathvariant maxsize minsize movablelimits notation rowalign rowlines rowspacing rowspan rspace scriptlevel
  separator stretchy symmetric voffset width`);

export const drawingTags =
  words(`svg g defs symbol use title desc path rect circle ellipse line polyline polygon
  text tspan textPath marker linearGradient radialGradient stop pattern clipPath mask`);

/** These may be written as attributes or as styles. */
export const paintAttributes =
  words(`fill fill-opacity fill-rule stroke stroke-width stroke-opacity stroke-linecap
  stroke-linejoin stroke-miterlimit stroke-dasharray stroke-dashoffset opacity color stop-color stop-opacity clip-path
  clip-rule mask marker-start marker-mid marker-end paint-order vector-effect shape-rendering visibility font-family
  font-size font-style font-weight letter-spacing text-anchor text-decoration dominant-baseline alignment-baseline
  baseline-shift`);

export const drawingAttributes = [
  ...paintAttributes,
  ...words(`id href viewBox preserveAspectRatio width height x y dx dy x1 y1 x2 y2 cx cy r rx ry fx fy fr d points
    pathLength transform rotate textLength lengthAdjust startOffset offset gradientUnits gradientTransform spreadMethod
    patternUnits patternContentUnits patternTransform clipPathUnits maskUnits maskContentUnits markerUnits markerWidth
    markerHeight refX refY orient display direction role aria-label aria-labelledby aria-describedby aria-hidden`),
];
