package expression

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/lcdb-go/lcdb/internal/text/message"
)

// compiler turns a syntax tree into terms. After its first error it goes on with nil in place of what
// was wrong, so that no caller has to check.
type compiler struct {
	tree  *parser.Tree
	scope *Scope
	lets  []*ast.VariableDeclaratorNode // that are in force, the innermost last
	err   error

	steps, patternSteps int
}

func (c *compiler) fail(at ast.Node, format string, args ...any) term {
	if c.err == nil {
		place := (&file.Error{Location: at.Location()}).Bind(c.tree.Source) // its text is what follows a message
		c.err = message.New("%v%s", message.New(format, args...), place.Error())
	}
	return term{node: at, constant: true}
}

// withAdvice adds the cure to the errors of syntax that users of SQL and of dates are likely to meet.
func withAdvice(err error, text string) error {
	var fault *file.Error
	runes := []rune(text)
	if !errors.As(err, &fault) || fault.From >= len(runes) {
		return err
	}
	rest := string(runes[fault.From:])
	for start, advice := range map[string]string{"=": "compare with ==", ">": "write != for unequal", "AND": "write and", "OR": "write or", "IN": "write in"} {
		if strings.HasPrefix(rest, start) {
			fault.Message += "; " + advice
		}
	}
	if words := spacedName(string(runes[:fault.From]), rest); words != "" && !strings.Contains(fault.Message, ";") {
		fault.Message += fmt.Sprintf("; if %q is a column, write %s", words, alias(words))
	}
	return err
}

// spacedName returns the words around a place, if a word with a space behind it stands before and another after.
func spacedName(before, after string) string {
	isOther := func(c rune) bool { return isSeparator(c) && c != ' ' && c != '_' }
	isKeyword := func(word string) bool {
		return slices.Contains(strings.Fields("and or not in matches contains startsWith endsWith if else let"), word)
	}
	first := strings.Fields(before[strings.LastIndexFunc(before, isOther)+1:])
	rest := strings.Fields(after[:strings.IndexFunc(after+".", isOther)])
	if at := slices.IndexFunc(rest, isKeyword); at >= 0 {
		rest = rest[:at]
	}
	if len(first) == 0 || len(rest) == 0 || !strings.HasSuffix(before, " ") || !isIdentifier(first[len(first)-1]) {
		return ""
	}
	return first[len(first)-1] + " " + strings.Join(rest, " ")
}

func (c *compiler) compile(node ast.Node) term {
	if c.steps > mostSteps {
		return c.fail(node, "the expression has more than %d steps", mostSteps)
	}
	t, isLiteral := literal(node)
	if !isLiteral {
		c.steps++
		t = c.compileCompound(node)
	}
	if t.node == nil {
		t.node = node
	}
	return t
}

func literal(node ast.Node) (t term, ok bool) {
	switch n := node.(type) {
	case *ast.NilNode:
	case *ast.BoolNode:
		t = term{kind: truthKind, truth: always(n.Value)}
	case *ast.IntegerNode:
		t = term{kind: numberKind, number: always(float64(n.Value))}
	case *ast.FloatNode:
		t = term{kind: numberKind, number: always(n.Value)}
	case *ast.StringNode:
		t = term{kind: textKind, text: always(n.Value)}
	default:
		return t, false
	}
	t.constant = true
	return t, true
}

func (c *compiler) compileCompound(node ast.Node) term {
	switch n := node.(type) {
	case *ast.IdentifierNode:
		return c.identifier(n)
	case *ast.UnaryNode:
		return c.unary(n)
	case *ast.BinaryNode:
		return c.binary(n)
	case *ast.ConditionalNode:
		return c.choice(n, c.asTruth(c.compile(n.Cond)), c.compile(n.Exp1), c.compile(n.Exp2))
	case *ast.ChainNode:
		return c.compile(n.Node)
	case *ast.MemberNode:
		return c.member(n, c.compile(n.Node), c.compile(n.Property))
	case *ast.SliceNode:
		return c.slice(n)
	case *ast.BuiltinNode:
		return c.call(n, n.Name, n.Arguments)
	case *ast.CallNode:
		return c.method(n)
	case *ast.ArrayNode:
		return term{kind: listKind, items: c.compileAll(n.Nodes)}
	case *ast.MapNode:
		return c.mapLiteral(n)
	case *ast.VariableDeclaratorNode:
		c.lets = append(slices.Clip(c.lets), n)
		defer func() { c.lets = c.lets[:len(c.lets)-1] }()
		return c.compile(n.Expr)
	}
	return c.fail(node, "this cannot be part of an expression here")
}

func (c *compiler) compileAll(nodes []ast.Node) (terms []term) {
	for _, node := range nodes {
		terms = append(terms, c.compile(node))
	}
	return terms
}

// identifier compiles the value of a let anew at each use, so that the steps count all the work.
func (c *compiler) identifier(n *ast.IdentifierNode) term {
	for i, let := range slices.Backward(c.lets) {
		if let.Name == n.Value {
			inForce := c.lets
			c.lets = c.lets[:i]
			defer func() { c.lets = inForce }()
			return c.compile(let.Value)
		}
	}
	if n.Value == wholeScope {
		return term{kind: objectKind, members: c.scope}
	}
	return c.variable(n, c.scope, n.Value)
}

func (c *compiler) variable(at ast.Node, scope *Scope, name string) term {
	switch v, err := scope.variable(name); {
	case err != nil:
		return c.fail(at, "%v", err)
	case v.Members != nil:
		return term{kind: objectKind, members: v.Members}
	case v.Time != nil:
		return term{kind: timeKind, nanos: v.Time}
	case v.Text != nil:
		return term{kind: cellKind, text: v.Text, number: v.Number, onNumber: v.OnNumber}
	default:
		return term{kind: numberKind, number: v.Number}
	}
}

func (c *compiler) mapLiteral(n *ast.MapNode) term {
	t := term{kind: mapKind}
	for _, node := range n.Pairs {
		pair := node.(*ast.PairNode) // the parser makes nothing else
		t.keys = append(t.keys, c.compile(pair.Key))
		t.items = append(t.items, c.compile(pair.Value))
	}
	return t
}

// choice is a where the test holds, and otherwise b.
func (c *compiler) choice(at ast.Node, test func(*Row) bool, a, b term) term {
	t := term{kind: c.commonKind(at, a, b)}
	switch t.kind {
	case cellKind, textKind:
		t.text = either(test, c.asText(a), c.asText(b))
	case numberKind:
		t.number = either(test, c.asNumber(a), c.asNumber(b))
	case truthKind:
		t.truth = either(test, c.asTruth(a), c.asTruth(b))
	case timeKind:
		t.nanos = either(test, c.asTime(a), c.asTime(b))
	case spanKind:
		t.nanos = either(test, c.asSpan(a), c.asSpan(b))
	}
	return t
}

func either[T any](test func(*Row) bool, a, b func(*Row) T) func(*Row) T {
	return func(r *Row) T {
		if test(r) {
			return a(r)
		}
		return b(r)
	}
}

// member compiles object.key and object[key]. What is not there is missing.
func (c *compiler) member(at ast.Node, object, key term) term {
	switch {
	case object.kind == nilKind:
		return object
	case object.kind == objectKind && key.kind == textKind && key.constant:
		return c.variable(key.node, object.members, key.text(nil))
	case object.kind == objectKind:
		return c.fail(key.node, "the name of a property must be written out")
	case object.kind == mapKind:
		return c.lookUp(at, object.keys, object.items, key)
	case object.kind == listKind:
		var positions []term
		for i := range 2 * len(object.items) {
			positions = append(positions, numberConstant(at, float64(i-len(object.items))))
		}
		return c.lookUp(at, positions, slices.Repeat(object.items, 2), key)
	case object.kind == partsKind:
		parts, position := object.parts, c.asNumber(key)
		return term{kind: cellKind, text: func(r *Row) string { return partAt(parts(r), position(r)) }}
	}
	if name, isName := object.node.(*ast.IdentifierNode); isName && key.kind == textKind && (name.Value == "from" || name.Value == "to") {
		return c.fail(at, "%s is only a name; the properties of an edge's ends are written source.NAME and target.NAME", name.Value)
	}
	return c.fail(at, "%v has no members", object.kind)
}

func numberConstant(at ast.Node, x float64) term {
	return term{node: at, kind: numberKind, constant: true, number: always(x)}
}

// lookUp is the value of the last key that equals the wanted one. That is evaluated once for each key.
func (c *compiler) lookUp(at ast.Node, keys, values []term, wanted term) term {
	if !wanted.constant {
		c.repeat(wanted.node, len(keys))
	}
	found := term{node: at}
	for i, key := range keys {
		found = c.choice(at, c.compare(at, "==", wanted, key), values[i], found)
		found.node = at
	}
	return found
}

// repeat counts the steps of a node that is evaluated several times.
func (c *compiler) repeat(node ast.Node, times int) {
	for i := 1; i < times && c.err == nil; i++ {
		c.steps++
		c.compile(node)
	}
}

// partAt counts a negative position from the end.
func partAt(parts []string, position float64) string {
	if position < 0 {
		position += float64(len(parts))
	}
	if position >= 0 && position < float64(len(parts)) {
		return parts[int(position)]
	}
	return ""
}

// slice compiles x[from:to], for the parts of a text or for its characters.
func (c *compiler) slice(n *ast.SliceNode) term {
	whole, from, to := c.compile(n.Node), always(0.0), always(math.Inf(1))
	if n.From != nil {
		from = c.asNumber(c.compile(n.From))
	}
	if n.To != nil {
		to = c.asNumber(c.compile(n.To))
	}
	if whole.kind == partsKind {
		return term{kind: partsKind, parts: func(r *Row) []string { return cut(whole.parts(r), from(r), to(r)) }}
	}
	text := c.asText(whole)
	return term{kind: cellKind, text: func(r *Row) string { return string(cut([]rune(text(r)), from(r), to(r))) }}
}

func cut[T any](items []T, from, to float64) []T {
	if math.IsNaN(from) || math.IsNaN(to) {
		return nil
	}
	place := func(position float64) int {
		if position < 0 {
			position += float64(len(items))
		}
		return int(min(max(position, 0), float64(len(items))))
	}
	return items[min(place(from), place(to)):place(to)]
}
