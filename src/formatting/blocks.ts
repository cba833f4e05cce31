/** The names of the elements that readers get as blocks. */
export const BLOCK =
  /^(address|article|aside|blockquote|caption|center|col|colgroup|d[dlt]|details|div|fig\w+|footer|h[1-6r]|header|li|[ou]l|p|pre|section|summary|table|tbody|t[dhr]|tfoot|thead)$/;
