const PLACEHOLDER =
  /^\s*(data:|about:|$)|(\/(blank|spacer|lazy|loading|transparent|pixel|gr[ae]y)|(placeholder|lazy[_-]?load|1x1)[^/]*)\.(gif|png|svg|jpg)(\?|$)/i;

/** Many sites put a picture's or a frame's address aside, for a script that our readers do not get. This finds it. */
export function lateSources(attributes: Record<string, string>): { src?: string; srcset?: string } {
  const aside = (pattern: RegExp): string | undefined =>
    Object.entries(attributes).find(([name, value]) => pattern.test(name) && value.trim())?.[1];
  const isWaiting = (address = ""): boolean => PLACEHOLDER.test(address.slice(0, 300));
  const src = aside(/^data-(?:[a-z]+-)?src$|^data-(original|lazy)$/);
  const srcset = aside(/^data-(?:[a-z]+-)?srcset$/);
  return {
    ...(src && isWaiting(attributes.src) && { src }),
    ...(srcset && isWaiting(attributes.src) && isWaiting(attributes.srcset) && { srcset }),
  };
}
