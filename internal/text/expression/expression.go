// Package expression evaluates expressions in the language of github.com/expr-lang/expr, on rows.
//
// expr parses them, and supplies the functions on texts and numbers. The operators are compiled here,
// into closures, because none of them means quite what it does in expr: a cell is a number beside a
// number and a text beside a text, and a missing value is no error. Closures also take a few
// nanoseconds a node, which is a tenth of what expr's machine does.
//
// Only what this package knows can be compiled. So an expression has no loop and no clock, cannot fail
// while it runs, and reaches nothing but the variables of its [Scope].
package expression

import (
	"fmt"
	"slices"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"
)

// The limits that bound the work on one row.
const (
	longestExpression = 64 << 10 // bytes
	mostSteps         = 1000     // operators, functions and names
	mostPatternSteps  = 1000     // instructions of all regular expressions
	longestText       = 32 << 10 // bytes of a text that is put together; a longer one is missing
)

// Row is what an expression is evaluated on. The variables of a scope give its fields their meaning.
type Row struct {
	Ends   [2]uint32
	Time   int64
	Amount float64
	Label  uint32
	Cells  []string
}

// Expression is a parsed expression. What is compiled from it is safe for concurrent use, if its
// variables are.
type Expression struct{ tree *parser.Tree }

// Parse checks the syntax of an expression. Its errors, like those of compiling, show the place.
func Parse(text string) (*Expression, error) {
	if len(text) > longestExpression {
		return nil, fmt.Errorf("the expression is longer than %d bytes", longestExpression)
	}
	tree, err := parser.Parse(text)
	if err != nil {
		return nil, withAdvice(err, text)
	}
	return &Expression{tree}, nil
}

// Test compiles an expression that is true or false.
func (e *Expression) Test(scope *Scope) (func(*Row) bool, error) {
	c := &compiler{tree: e.tree, scope: scope}
	test := c.asTruth(c.compile(e.tree.Node))
	return test, c.err
}

// Text compiles an expression whose value is wanted as text, which is empty if it is missing.
func (e *Expression) Text(scope *Scope) (func(*Row) string, error) {
	c := &compiler{tree: e.tree, scope: scope}
	text := c.printed(c.compile(e.tree.Node))
	return text, c.err
}

// Names returns the names that the expression may look up in its scope itself, not in an object.
func (e *Expression) Names() []string {
	var c nameCollector
	ast.Walk(&e.tree.Node, &c)
	slices.Sort(c.names)
	return slices.DeleteFunc(slices.Compact(c.names), func(name string) bool { return slices.Contains(c.declared, name) })
}

type nameCollector struct{ names, declared []string }

func (c *nameCollector) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.IdentifierNode:
		if n.Value != wholeScope {
			c.names = append(c.names, n.Value)
		}
	case *ast.VariableDeclaratorNode:
		c.declared = append(c.declared, n.Name)
	case *ast.MemberNode:
		object, isName := n.Node.(*ast.IdentifierNode)
		member, isText := n.Property.(*ast.StringNode)
		if isName && isText && object.Value == wholeScope {
			c.names = append(c.names, member.Value)
		}
	}
}

// IsNumber reports whether the value is a number, whatever the row.
func (e *Expression) IsNumber(scope *Scope) bool {
	c := &compiler{tree: e.tree, scope: scope}
	return c.compile(e.tree.Node).kind == numberKind
}
