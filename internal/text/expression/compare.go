package expression

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
)

// compare compiles == or an ordering. All are false beside a missing value, but x == nil and x == "" ask for one.
func (c *compiler) compare(at ast.Node, operator string, a, b term) func(*Row) bool {
	if (a.kind == nilKind || a.isBlank()) && operator == "==" {
		a, b = b, a
	}
	if b.isBlank() && operator == "==" {
		return not(c.present(a))
	}
	common := c.commonKind(at, a, b)
	switch {
	case common == numberKind && operator == "==" && (isLongNumber(a) || isLongNumber(b)):
		return ordered(operator, c.exactText(a), c.exactText(b), "")
	case common == numberKind:
		return orderedNumbers(operator, c.asNumber(a), c.asNumber(b))
	case common == timeKind:
		return ordered(operator, c.asTime(a), c.asTime(b), NoTime)
	case common == spanKind:
		return ordered(operator, c.asSpan(a), c.asSpan(b), NoTime)
	case common == truthKind && operator == "==":
		return ordered(operator, c.truthOrMissing(a), c.truthOrMissing(b), "")
	case common == truthKind:
		c.fail(at, "true and false have no order")
	case a.kind == cellKind && b.kind == cellKind:
		return orderedCells(operator, a.text, b.text)
	case common == textKind:
		return ordered(operator, c.asText(a), c.asText(b), "")
	}
	return always(false)
}

// isLongNumber reports whether a whole number is written with more digits than a float64 tells apart.
func isLongNumber(t term) bool {
	whole, ok := t.node.(*ast.IntegerNode)
	return ok && whole.Value >= 1<<53
}

func (c *compiler) truthOrMissing(t term) func(*Row) string {
	return mapped(t, c.printed(t), func(text string) string {
		if value, known := parseTruth(text); known {
			return strconv.FormatBool(value)
		}
		return ""
	})
}

// orderedNumbers needs no test for missing values, which are NaN.
func orderedNumbers(operator string, a, b func(*Row) float64) func(*Row) bool {
	switch operator {
	case "<":
		return func(r *Row) bool { return a(r) < b(r) }
	case "<=":
		return func(r *Row) bool { return a(r) <= b(r) }
	case ">":
		return func(r *Row) bool { return a(r) > b(r) }
	case ">=":
		return func(r *Row) bool { return a(r) >= b(r) }
	}
	return func(r *Row) bool { return a(r) == b(r) }
}

// outcomes says whether an operator holds for a left side that is less, equal and greater.
func outcomes(operator string) [3]bool {
	return [3]bool{strings.Contains(operator, "<"), strings.Contains(operator, "="), strings.Contains(operator, ">")}
}

func ordered[T cmp.Ordered](operator string, a, b func(*Row) T, missing T) func(*Row) bool {
	if operator == "==" {
		return func(r *Row) bool {
			x := a(r)
			return x != missing && x == b(r)
		}
	}
	holds := outcomes(operator)
	return func(r *Row) bool {
		x, y := a(r), b(r)
		return x != missing && y != missing && holds[1+cmp.Compare(x, y)]
	}
}

// orderedCells compares two cells as numbers if both are, and otherwise as texts. Codes such as 007, and
// those with too many digits for a float64, equal only themselves.
func orderedCells(operator string, a, b func(*Row) string) func(*Row) bool {
	holds := outcomes(operator)
	return func(r *Row) bool {
		first, second := a(r), b(r)
		if first == "" || second == "" {
			return false
		}
		order := strings.Compare(first, second)
		if order != 0 && (operator != "==" || mayBeOneNumber(first, second)) {
			if x, y := ParseNumber(first), ParseNumber(second); !math.IsNaN(x) && !math.IsNaN(y) {
				order = cmp.Compare(x, y)
			}
		}
		return holds[1+order]
	}
}

// mayBeOneNumber reports whether two different texts may be spellings of one number, as 5 and 5.0 are.
func mayBeOneNumber(a, b string) bool {
	return strings.IndexByte(a, '.') >= 0 || strings.IndexByte(b, '.') >= 0
}

// among compiles x in y.
func (c *compiler) among(at ast.Node, x, y term) func(*Row) bool {
	items := y.items
	switch y.kind {
	case listKind:
	case mapKind:
		items = y.keys
	case partsKind:
		text := c.asText(x)
		return func(r *Row) bool {
			part := text(r)
			return part != "" && slices.Contains(y.parts(r), part)
		}
	default:
		c.mismatch(y, listKind)
	}
	allAre := func(k kind) bool {
		return !slices.ContainsFunc(items, func(t term) bool { return t.kind != k || !t.constant || isLongNumber(t) })
	}
	switch {
	case x.isText() && allAre(textKind):
		return inSet(x.text, items, func(t term) string { return t.text(nil) })
	case (x.kind == cellKind || x.kind == numberKind) && allAre(numberKind):
		return inSet(c.asNumber(x), items, func(t term) float64 { return t.number(nil) })
	}
	c.repeat(x.node, len(items))
	var tests []func(*Row) bool
	for _, item := range items {
		tests = append(tests, c.compare(at, "==", x, item))
	}
	return func(r *Row) bool {
		return slices.ContainsFunc(tests, func(test func(*Row) bool) bool { return test(r) })
	}
}

func inSet[T comparable](value func(*Row) T, items []term, valueOf func(term) T) func(*Row) bool {
	set := map[T]bool{}
	for _, item := range items {
		set[valueOf(item)] = true
	}
	return func(r *Row) bool { return set[value(r)] }
}
