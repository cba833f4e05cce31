// The whole language that a weblog's template may use. It is plain JSON, so it can be stored and sent between threads.

export type Expression =
  | { type: "literal"; value: string | number | boolean | null }
  | { type: "name"; name: string }
  | { type: "list"; items: Expression[] }
  | { type: "dict"; pairs: [string, Expression][] }
  | { type: "member"; target: Expression; key: Expression }
  | { type: "unary"; operator: string; operand: Expression }
  | { type: "binary"; operator: string; left: Expression; right: Expression }
  | { type: "choice"; test: Expression; yes: Expression; no: Expression }
  | ({ type: "call"; callee: Expression } & Arguments)
  | ({ type: "filter" | "test"; name: string } & Arguments)
  | { type: "capture"; body: Statement[] }
  | ({ type: "caller" } & MacroBody);

export interface Arguments {
  args: Expression[];
  keywords: [string, Expression][];
}

export interface MacroBody {
  parameters: [name: string, fallback: Expression | null][];
  body: Statement[];
}

export type Statement = { line: number } & (
  | { type: "text"; text: string }
  | { type: "output"; value: Expression }
  | { type: "if"; test: Expression; yes: Statement[]; no: Statement[] }
  | { type: "switch"; value: Expression; cases: [Expression, Statement[]][]; otherwise: Statement[] }
  | { type: "for"; names: string[]; items: Expression; body: Statement[]; otherwise: Statement[] }
  | { type: "set"; names: string[]; value: Expression }
  | ({ type: "macro"; name: string } & MacroBody)
  | { type: "block"; name: string; body: Statement[] }
  | { type: "extends"; template: Expression }
  | { type: "include"; template: Expression; optional: boolean }
  | {
      type: "import";
      template: Expression;
      withContext: boolean;
      as: string | [name: string, alias: string][];
    }
);

export type SyntaxTree = Statement[];

/** Raise it with any change to these types or to what the parser makes, so that stored trees are made anew. */
export const TREE_FORMAT = 1;
