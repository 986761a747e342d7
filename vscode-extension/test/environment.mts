/** A path that `cargo xtask test-editors` provides. */
export function given(name: "FLEECE" | "FLEECE_VSIX" | "CODE_SERVER" | "CHROMIUM" | "SCREENSHOTS"): string {
  const value = process.env[name];
  if (!value) {
    throw new Error(`${name} is not set. Run these tests with \`cargo xtask test-editors\`.`);
  }
  return value;
}
