// The package names a file of types that it does not ship. This is the part that the tests use.
declare module "vscode-textmate" {
  interface Grammar {
    tokenizeLine(
      line: string,
      state: unknown,
    ): { tokens: { startIndex: number; endIndex: number; scopes: string[] }[]; ruleStack: { depth: number } };
  }
  const textmate: {
    INITIAL: unknown;
    parseRawGrammar(text: string, path: string): unknown;
    Registry: new (options: { onigLib: Promise<unknown>; loadGrammar: (scope: string) => Promise<unknown> }) => {
      loadGrammar(scope: string): Promise<Grammar | null>;
    };
  };
  export default textmate;
}
