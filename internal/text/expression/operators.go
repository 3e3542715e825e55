package expression

import (
	"math"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
)

func truthTerm(test func(*Row) bool) term { return term{kind: truthKind, truth: test} }

func not(test func(*Row) bool) func(*Row) bool { return func(r *Row) bool { return !test(r) } }

func (c *compiler) unary(n *ast.UnaryNode) term {
	operand := c.compile(n.Node)
	switch n.Operator {
	case "-":
		return c.arithmetic(n, "*", operand, numberConstant(n, -1))
	case "+":
		return c.arithmetic(n, "*", operand, numberConstant(n, 1))
	}
	return truthTerm(not(c.asTruth(operand)))
}

func (c *compiler) binary(n *ast.BinaryNode) term {
	if isBareDate(n) {
		return c.fail(n, `put a date in quotes, as in "2024-05-31"`)
	}
	if word := c.unquotedText(n); word != nil {
		return c.fail(word, "there is no %.60q; if it is a text, put it in quotes, as in %.60[1]q; the names are %s", word.Value, List(c.scope.names))
	}
	a, b := c.compile(n.Left), c.compile(n.Right)
	switch n.Operator {
	case "&&", "and":
		first, second := c.asTruth(a), c.asTruth(b)
		return truthTerm(func(r *Row) bool { return first(r) && second(r) })
	case "||", "or":
		first, second := c.asTruth(a), c.asTruth(b)
		return truthTerm(func(r *Row) bool { return first(r) || second(r) })
	case "!=":
		return truthTerm(not(c.compare(n, "==", a, b)))
	case "==", "<", "<=", ">", ">=":
		return truthTerm(c.compare(n, n.Operator, a, b))
	case "in":
		return truthTerm(c.among(n, a, b))
	case "matches":
		return truthTerm(c.matches(a, b))
	case "contains", "startsWith", "endsWith":
		return truthTerm(c.hasPart(n.Operator, a, b))
	case "??":
		c.repeat(n.Left, 2)
		return c.choice(n, c.present(a), a, b)
	case "..":
		return c.fail(n, "there are no ranges; compare with both bounds, as in 1 <= x && x <= 5")
	}
	return c.arithmetic(n, n.Operator, a, b)
}

// isBareDate recognizes 2024-05-31, which would be the number 1988.
func isBareDate(n *ast.BinaryNode) bool {
	within := func(node ast.Node, low, high int) bool {
		whole, ok := node.(*ast.IntegerNode)
		return ok && low <= whole.Value && whole.Value <= high
	}
	left, ok := n.Left.(*ast.BinaryNode)
	return ok && n.Operator == "-" && left.Operator == "-" && within(left.Left, 1678, 2261) && within(left.Right, 1, 12) && within(n.Right, 1, 31)
}

// unquotedText returns a word that names nothing and stands where a text would, as wire does in label == wire.
func (c *compiler) unquotedText(n *ast.BinaryNode) *ast.IdentifierNode {
	isUnknown := func(node ast.Node) bool {
		word, isWord := node.(*ast.IdentifierNode)
		return isWord && word.Value != wholeScope && Find(c.scope.names, word.Value) == nil && c.scope.ownersOf(word.Value) == nil &&
			!slices.ContainsFunc(c.lets, func(let *ast.VariableDeclaratorNode) bool { return let.Name == word.Value })
	}
	takesText := slices.Contains([]string{"==", "!=", "in", "contains", "startsWith", "endsWith", "matches"}, n.Operator)
	if c.scope.Open || !takesText || isUnknown(n.Left) {
		return nil
	}
	words := []ast.Node{n.Right}
	if list, isList := n.Right.(*ast.ArrayNode); isList {
		words = list.Nodes
	}
	for _, node := range words {
		if word, isWord := node.(*ast.IdentifierNode); isWord && isUnknown(word) {
			return word
		}
	}
	return nil
}

func (c *compiler) hasPart(operator string, a, b term) func(*Row) bool {
	has := map[string]func(string, string) bool{"contains": strings.Contains, "startsWith": strings.HasPrefix, "endsWith": strings.HasSuffix}[operator]
	whole, part := c.asText(a), c.asText(b)
	return func(r *Row) bool {
		x, y := whole(r), part(r)
		return x != "" && (y != "" || b.constant) && has(x, y)
	}
}

func (c *compiler) matches(a, b term) func(*Row) bool {
	if !b.constant || b.kind != textKind {
		c.fail(b.node, "the pattern must be written out, in quotes")
		return always(false)
	}
	parsed, err := syntax.Parse(b.text(nil), syntax.Perl)
	if err != nil {
		c.fail(b.node, "%v", err)
		return always(false)
	}
	c.patternSteps += patternSize(parsed)
	if c.patternSteps > mostPatternSteps {
		c.fail(b.node, "the patterns have more than %d steps; for many names, use in [...]", mostPatternSteps)
		return always(false)
	}
	pattern := regexp.MustCompile(b.text(nil)) // it has been parsed
	return mapped(a, c.asText(a), func(text string) bool { return text != "" && pattern.MatchString(text) })
}

// patternSize is about the number of instructions that a pattern would compile to.
func patternSize(pattern *syntax.Regexp) int {
	size := 1
	if pattern.Op == syntax.OpLiteral {
		size = len(pattern.Rune)
	}
	for _, part := range pattern.Sub {
		size += patternSize(part) * max(1, pattern.Min, pattern.Max)
	}
	return size
}

var arithmeticOperators = map[string]func(x, y float64) float64{
	"+": func(x, y float64) float64 { return x + y },
	"-": func(x, y float64) float64 { return x - y },
	"*": func(x, y float64) float64 { return x * y },
	"/": func(x, y float64) float64 { return x / y },
	"%": math.Mod, "**": power, "^": power,
}

// power keeps a missing value missing, where math.Pow takes NaN to the power 0 for 1.
func power(x, y float64) float64 {
	if math.IsNaN(x) || math.IsNaN(y) {
		return math.NaN()
	}
	return math.Pow(x, y)
}

func (c *compiler) arithmetic(at ast.Node, operator string, a, b term) term {
	adds, timed := operator == "+" || operator == "-", max(a.kind, b.kind) == timeKind || max(a.kind, b.kind) == spanKind
	switch {
	case adds && timed:
		return c.addTimes(operator, a, b)
	case operator == "+" && (a.kind == textKind || b.kind == textKind):
		return c.concatenate(a, b)
	case operator == "+" && a.kind == cellKind && b.kind == cellKind:
		return term{kind: cellKind, text: func(r *Row) string { return addCells(a.text(r), b.text(r)) }}
	}
	apply, x, y := arithmeticOperators[operator], c.asNumber(a), c.asNumber(b)
	t := term{node: at, kind: numberKind, number: func(r *Row) float64 { return apply(x(r), y(r)) }}
	if a.constant && b.constant {
		t = numberConstant(at, t.number(nil))
	}
	if (a.kind == spanKind) != (b.kind == spanKind) && (operator == "*" || a.kind == spanKind) {
		return term{kind: spanKind, constant: t.constant, nanos: c.asSpan(t)}
	}
	return t
}

// addCells adds two numbers, and joins anything else.
func addCells(x, y string) string {
	if sum := ParseNumber(x) + ParseNumber(y); !math.IsNaN(sum) {
		return formatNumber(sum)
	}
	if x == "" || y == "" || len(x)+len(y) > longestText {
		return ""
	}
	return x + y
}

func (c *compiler) concatenate(a, b term) term {
	first, second := c.asText(a), c.asText(b)
	return term{kind: textKind, constant: a.constant && b.constant, text: func(r *Row) string {
		x, y := first(r), second(r)
		if (x == "" && !a.constant) || (y == "" && !b.constant) || len(x)+len(y) > longestText {
			return ""
		}
		return x + y
	}}
}

// addTimes adds or subtracts where one side is a time or a duration. A property is a time if it is
// subtracted from one, or has a duration added to it.
func (c *compiler) addTimes(operator string, a, b term) term {
	if operator == "+" && b.kind == timeKind {
		a, b = b, a
	}
	t := term{constant: a.constant && b.constant}
	var x, y func(*Row) int64
	switch {
	case operator == "-" && (b.kind == timeKind || (a.kind == timeKind && b.kind == cellKind)):
		t.kind, x, y = spanKind, c.asTime(a), c.asTime(b)
	case a.kind == timeKind || a.kind == cellKind:
		t.kind, x, y = timeKind, c.asTime(a), c.asSpan(b)
	default:
		t.kind, x, y = spanKind, c.asSpan(a), c.asSpan(b)
	}
	sign := map[string]int64{"+": 1, "-": -1}[operator]
	t.nanos = func(r *Row) int64 {
		base, change := x(r), y(r)
		sum := base + sign*change
		if base == NoTime || change == NoTime || (sum > base) != (sign*change > 0) {
			return NoTime
		}
		return sum
	}
	return t
}
