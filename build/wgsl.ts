/**
 * Translates the portable kernels from AssemblyScript to WGSL, statement by statement. The two
 * languages infer the same types from that text, so only the syntax changes. Whatever has no plain
 * counterpart is an error.
 */
import ts from 'typescript';

/** Gives the WGSL name of an identifier, or of an enum's member. */
export type Namer = (name: string, member?: string) => string;

const SAME_NAMES = new Set(['min', 'max', 'abs', 'sqrt', 'floor', 'i32', 'u32', 'f32', 'bool']);
const OPERATORS: Record<string, string | undefined> = { '===': '==', '!==': '!=' };

export function unsupported(node: ts.Node): never {
  const file = node.getSourceFile();
  const { line } = file.getLineAndCharacterOfPosition(node.getStart());
  throw new Error(`${file.fileName}:${line + 1} is not portable: ${node.getText()}`);
}

const isWholeLiteral = (node: ts.Node): boolean => /^-?\d+$/.test(node.getText());

export class Translator {
  constructor(private readonly nameOf: Namer) {}

  private name(node: ts.Node): string {
    const text = node.getText();
    return SAME_NAMES.has(text) ? text : this.nameOf(text);
  }

  private binary(node: ts.BinaryExpression): string {
    const [left, right] = [this.expression(node.left), this.expression(node.right)];
    const operator = node.operatorToken.getText();
    // AssemblyScript would divide them as floats where it expects one.
    if (operator === '/' && isWholeLiteral(node.left) && isWholeLiteral(node.right))
      unsupported(node);
    if (operator === '<<' || operator === '>>') return `(${left} ${operator} u32(${right}))`;
    return `(${left} ${OPERATORS[operator] ?? operator} ${right})`;
  }

  private call({ expression, arguments: given }: ts.CallExpression): string {
    const [callee, list] = [expression.getText(), given.map((node) => this.expression(node))];
    if (callee === 'inline.always') return list[0];
    if (callee.startsWith('Mathf.')) return `${callee.slice('Mathf.'.length)}(${list.join(', ')})`;
    return `${this.expression(expression)}(${list.join(', ')})`;
  }

  expression(node: ts.Expression): string {
    if (ts.isNumericLiteral(node) || ['true', 'false'].includes(node.getText()))
      return node.getText();
    if (ts.isIdentifier(node)) return this.name(node);
    if (ts.isParenthesizedExpression(node)) return this.expression(node.expression);
    if (ts.isPropertyAccessExpression(node))
      return this.nameOf(node.expression.getText(), node.name.text);
    if (ts.isTypeAssertionExpression(node))
      return `${this.name(node.type)}(${this.expression(node.expression)})`;
    if (ts.isPrefixUnaryExpression(node))
      return `(${ts.tokenToString(node.operator)}${this.expression(node.operand)})`;
    if (ts.isBinaryExpression(node)) return this.binary(node);
    if (ts.isCallExpression(node)) return this.call(node);
    if (!ts.isConditionalExpression(node)) unsupported(node);
    const parts = [node.whenFalse, node.whenTrue, node.condition];
    return `select(${parts.map((part) => this.expression(part)).join(', ')})`;
  }

  /** An assignment, a step or a call. */
  private action(node: ts.Expression): string {
    if (ts.isPostfixUnaryExpression(node))
      return `${this.expression(node.operand)}${ts.tokenToString(node.operator)}`;
    if (!ts.isBinaryExpression(node)) return this.expression(node);
    return `${this.expression(node.left)} ${node.operatorToken.getText()} ${this.expression(node.right)}`;
  }

  /** `keywords` are for a constant and for a variable. */
  variable(list: ts.VariableDeclarationList, keywords: [string, string] = ['let', 'var']): string {
    const [{ name, type, initializer }, another] = list.declarations;
    if (another || !initializer) unsupported(list);
    const keyword = keywords[list.flags & ts.NodeFlags.Const ? 0 : 1];
    return `${keyword} ${this.name(name)}${type ? `: ${this.name(type)}` : ''} = ${this.expression(initializer)}`;
  }

  private block(node: ts.Statement): string {
    const statements = ts.isBlock(node) ? node.statements : [node];
    return `{\n${statements.map((statement) => this.statement(statement)).join('\n')}\n}`;
  }

  private loop({ initializer, condition, incrementor, statement }: ts.ForStatement): string {
    if (initializer && !ts.isVariableDeclarationList(initializer)) unsupported(initializer);
    if (!condition) return `loop ${this.block(statement)}`;
    const start = initializer ? this.variable(initializer) : '';
    return `for (${start}; ${this.expression(condition)}; ${incrementor ? this.action(incrementor) : ''}) ${this.block(statement)}`;
  }

  private statement(node: ts.Statement): string {
    if (ts.isVariableStatement(node)) return `${this.variable(node.declarationList)};`;
    if (ts.isExpressionStatement(node)) return `${this.action(node.expression)};`;
    if (ts.isReturnStatement(node))
      return `return ${node.expression ? this.expression(node.expression) : ''};`;
    if (ts.isBreakOrContinueStatement(node)) return node.getText();
    if (ts.isForStatement(node)) return this.loop(node);
    if (ts.isWhileStatement(node))
      return `while (${this.expression(node.expression)}) ${this.block(node.statement)}`;
    if (!ts.isIfStatement(node)) unsupported(node);
    const otherwise = node.elseStatement ? ` else ${this.block(node.elseStatement)}` : '';
    return `if (${this.expression(node.expression)}) ${this.block(node.thenStatement)}${otherwise}`;
  }

  function(node: ts.FunctionDeclaration): string {
    const { name, parameters, type, body } = node;
    if (!name || !type || !body) unsupported(node);
    const list = parameters.map(
      (one) => `${this.name(one.name)}: ${this.name(one.type ?? unsupported(one))}`,
    );
    const result = type.getText() === 'void' ? '' : ` -> ${this.name(type)}`;
    return `fn ${this.name(name)}(${list.join(', ')})${result} ${this.block(body)}`;
  }
}
