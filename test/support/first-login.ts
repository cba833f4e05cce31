/** The slips on a sheet of first-login codes. */
export const slipsOn = (page) =>
  page
    .texts(".slip-username")
    .map((username, index) => ({ username, code: page.texts(".slip-code")[index] }));

export const NEW_PASSWORD = { password: "tiger lily 9", passwordAgain: "tiger lily 9" };

/** Someone types their slip, and chooses a password. */
export const useSlip = (visitor, slip, fields = {}) =>
  visitor.submit("/login/first", "Set Password", { ...slip, ...NEW_PASSWORD, ...fields });
