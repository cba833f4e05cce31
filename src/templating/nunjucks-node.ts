/** A node as Nunjucks' parser makes it. Which fields it has depends on `typename`. */
export interface Node {
  typename: string;
  lineno: number;
  children: Node[];
  value: unknown;
  name: Node;
  body: Node;
  else_: Node | null;
  cond: Node;
  arr: Node;
  args: Node;
  target: Node;
  targets: Node[];
  val: Node;
  key: Node;
  left: Node;
  right: Node;
  expr: Node;
  ops: { type: string; expr: Node }[];
  cases: Node[];
  default: Node | undefined;
  template: Node;
  names: Node;
  withContext: boolean | undefined;
  ignoreMissing: boolean | null;
}
