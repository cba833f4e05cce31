declare module "textile-js" {
  export default function textileToHtml(text: string): string;
}
