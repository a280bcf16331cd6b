/** Text to terms. mathjs only parses: nothing that a user types is run, by it or as JavaScript. */
import { create, parseDependencies } from 'mathjs/number';
import { messageOf, quoted } from '../errors';
import { LIMITS } from '../limits';
import { suggestion } from '../suggest';
import { chained, FUNCTIONS, OPERATORS } from './functions';
import { applied, chosen, constant, ExpressionError, product, raised, type Term } from './terms';
import { UNITS } from './units';

/** The nodes of mathjs that an expression may hold. */
type SyntaxNode =
  | { type: 'ConstantNode'; value: unknown }
  | { type: 'SymbolNode'; name: string }
  | { type: 'ParenthesisNode'; content: SyntaxNode }
  | {
      type: 'OperatorNode';
      op: string;
      fn: string;
      args: SyntaxNode[];
      implicit: boolean;
      isPercentage: boolean;
    }
  | { type: 'FunctionNode'; name: string; args: SyntaxNode[] }
  | { type: 'ConditionalNode'; condition: SyntaxNode; trueExpr: SyntaxNode; falseExpr: SyntaxNode }
  | { type: 'RelationalNode'; conditionals: string[]; params: SyntaxNode[] };

export interface Names {
  lookUp(name: string): Term | undefined;
  isParameter(name: string): boolean;
  all(): string[];
  metresPerUnit: number;
}

let parser: ((text: string) => unknown) | undefined;

function parse(text: string): SyntaxNode {
  if (text.length > LIMITS.expressionLength) {
    throw new ExpressionError(`it is longer than the limit of ${LIMITS.expressionLength} characters`);
  }
  let depth = 0;
  for (const character of text) {
    depth += Number('([{'.includes(character)) - Number(')]}'.includes(character));
    if (depth > LIMITS.expressionDepth) {
      throw new ExpressionError(`it nests deeper than the limit of ${LIMITS.expressionDepth}`);
    }
  }
  parser ??= create({ parseDependencies }).parse;
  try {
    return parser(text) as SyntaxNode;
  } catch (error) {
    throw new ExpressionError(messageOf(error));
  }
}

/** The symbol of `mm` or `mm^2`. */
function symbolOf(node: SyntaxNode): string | undefined {
  if (node.type === 'OperatorNode' && node.fn === 'pow') return symbolOf(node.args[0]);
  return node.type === 'SymbolNode' ? node.name : undefined;
}

/** A unit is read only after a number or another unit, so that a mistyped parameter is never taken for one. */
function endsInUnit(node: SyntaxNode, names: Names): boolean {
  if (node.type !== 'OperatorNode') return false;
  if (node.args.length === 1) return endsInUnit(node.args[0], names);
  if (node.fn !== 'multiply' && node.fn !== 'divide') return false;
  const symbol = symbolOf(node.args[1]);
  if (symbol === undefined) return endsInUnit(node.args[1], names);
  return (
    UNITS.has(symbol) && (node.implicit || (!names.isParameter(symbol) && endsInUnit(node.args[0], names)))
  );
}

function unitTerm(node: SyntaxNode, names: Names): Term {
  if (node.type === 'OperatorNode') return raised(unitTerm(node.args[0], names), termOf(node.args[1], names));
  const symbol = symbolOf(node)!;
  if (names.isParameter(symbol)) {
    throw new ExpressionError(
      `${quoted(symbol)} is both a unit and a parameter; rename the parameter, or multiply by it with *`,
    );
  }
  const { factor, dimension } = UNITS.get(symbol)!;
  return constant(factor / names.metresPerUnit ** dimension[0], dimension);
}

function operation(node: SyntaxNode & { type: 'OperatorNode' }, names: Names): Term {
  const [left, right] = node.args;
  if (node.fn === 'multiply' || node.fn === 'divide') {
    if (node.isPercentage) throw new ExpressionError('"%" is not an operator here');
    const isUnit = symbolOf(right) !== undefined && endsInUnit(node, names);
    return product(
      termOf(left, names),
      node.fn === 'divide' ? -1 : 1,
      (isUnit ? unitTerm : termOf)(right, names),
    );
  }
  if (node.fn === 'pow') return raised(termOf(left, names), termOf(right, names));
  const operator = OPERATORS.get(node.fn);
  if (!operator) throw new ExpressionError(`${quoted(node.op)} is not an operator here`);
  return applied(
    operator,
    node.args.map((operand) => termOf(operand, names)),
  );
}

function call(name: string, operands: Term[]): Term {
  if (name === 'pow' && operands.length === 2) return raised(operands[0], operands[1]);
  const known = FUNCTIONS.get(name);
  if (!known)
    throw new ExpressionError(
      `there is no function ${quoted(name)}.${suggestion(name, [...FUNCTIONS.keys()])}`,
    );
  if (operands.length !== (known.arity ?? Math.max(1, operands.length))) {
    throw new ExpressionError(
      `${name} takes ${known.arity ?? 'at least 1'} argument${known.arity === 2 ? 's' : ''}`,
    );
  }
  return applied(known, operands);
}

function termOf(node: SyntaxNode, names: Names): Term {
  const each = (nodes: SyntaxNode[]): Term[] => nodes.map((child) => termOf(child, names));
  switch (node.type) {
    case 'ConstantNode':
      if (typeof node.value === 'number') return constant(node.value);
      break;
    case 'SymbolNode': {
      const term = names.lookUp(node.name);
      if (term) return term;
      throw new ExpressionError(
        `${quoted(node.name)} is not known here.${suggestion(node.name, names.all())}`,
      );
    }
    case 'ParenthesisNode':
      return termOf(node.content, names);
    case 'OperatorNode':
      return operation(node, names);
    case 'FunctionNode':
      return call(node.name, each(node.args));
    case 'ConditionalNode':
      return chosen(
        termOf(node.condition, names),
        termOf(node.trueExpr, names),
        termOf(node.falseExpr, names),
      );
    case 'RelationalNode':
      return applied(chained(node.conditionals), each(node.params));
  }
  throw new ExpressionError('it is not a formula of numbers, names, operators and functions');
}

export function compile(text: string, names: Names): Term {
  return termOf(parse(text), names);
}
