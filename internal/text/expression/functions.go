package expression

import (
	"maps"
	"math"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/builtin"
)

// signature is what a function takes and gives. Its last optional parameters may be left out.
type signature struct {
	parameters []kind
	optional   int
	result     kind
}

// libraryFunctions are those of expr's own that are offered as they are.
var libraryFunctions = map[string]signature{
	"upper":       {[]kind{textKind}, 0, textKind},
	"lower":       {[]kind{textKind}, 0, textKind},
	"trim":        {[]kind{textKind, textKind}, 1, cellKind},
	"trimPrefix":  {[]kind{textKind, textKind}, 1, cellKind},
	"trimSuffix":  {[]kind{textKind, textKind}, 1, cellKind},
	"split":       {[]kind{textKind, textKind, numberKind}, 1, partsKind},
	"splitAfter":  {[]kind{textKind, textKind, numberKind}, 1, partsKind},
	"replace":     {[]kind{textKind, textKind, textKind, numberKind}, 1, cellKind},
	"join":        {[]kind{partsKind, textKind}, 1, cellKind},
	"indexOf":     {[]kind{textKind, textKind}, 0, numberKind},
	"lastIndexOf": {[]kind{textKind, textKind}, 0, numberKind},
	"hasPrefix":   {[]kind{textKind, textKind}, 0, truthKind},
	"hasSuffix":   {[]kind{textKind, textKind}, 0, truthKind},
}

var numberFunctions = map[string]func(float64) float64{
	"abs": math.Abs, "ceil": math.Ceil, "floor": math.Floor, "round": math.Round, "log2": math.Log2,
	"int": math.Trunc, "float": func(x float64) float64 { return x },
}

// otherFunctions are those that call compiles one by one.
var otherFunctions = []string{"date", "duration", "first", "last", "len", "max", "min", "string"}

func (c *compiler) call(at ast.Node, name string, nodes []ast.Node) term {
	s, isLibrary := libraryFunctions[name]
	if !isLibrary && numberFunctions[name] == nil && !slices.Contains(otherFunctions, name) {
		known := slices.Concat(slices.Collect(maps.Keys(libraryFunctions)), slices.Collect(maps.Keys(numberFunctions)), otherFunctions)
		slices.Sort(known)
		return c.fail(at, "%s cannot be used; the functions are %s", name, strings.Join(known, ", "))
	}
	arguments := c.compileAll(nodes)
	isExtreme := name == "min" || name == "max"
	if isExtreme && len(arguments) == 1 && arguments[0].kind == listKind {
		arguments = arguments[0].items
	}
	switch {
	case isLibrary && len(s.parameters)-s.optional <= len(arguments) && len(arguments) <= len(s.parameters):
		return c.callLibrary(name, s, arguments)
	case isExtreme && len(arguments) > 0:
		return c.extreme(name, arguments)
	case isLibrary || len(arguments) != 1:
		return c.fail(at, "%s does not take %d arguments", name, len(arguments))
	}
	return c.callWithOne(at, name, arguments[0])
}

func (c *compiler) callWithOne(at ast.Node, name string, x term) term {
	t := term{constant: x.constant}
	switch name {
	case "date":
		t.kind, t.nanos = timeKind, c.asTime(x)
	case "duration":
		t.kind, t.nanos = spanKind, c.asSpan(x)
	case "string":
		t.kind, t.text = textKind, c.printed(x)
	case "first":
		return c.member(at, x, numberConstant(at, 0))
	case "last":
		return c.member(at, x, numberConstant(at, -1))
	case "len":
		t.kind, t.number = numberKind, c.length(x)
	default:
		if x.kind == textKind {
			x.kind = cellKind // so that float("1.5") is a number
		}
		t.kind, t.number = numberKind, mapped(x, c.asNumber(x), numberFunctions[name])
	}
	return t
}

func (c *compiler) length(x term) func(*Row) float64 {
	switch x.kind {
	case listKind:
		return always(float64(len(x.items)))
	case partsKind:
		return mapped(x, x.parts, func(parts []string) float64 { return float64(len(parts)) })
	}
	return mapped(x, c.asText(x), func(text string) float64 { return float64(utf8.RuneCountInString(text)) })
}

func (c *compiler) extreme(name string, arguments []term) term {
	pick, best := map[string]func(x, y float64) float64{"min": math.Min, "max": math.Max}[name], c.asNumber(arguments[0])
	for _, argument := range arguments[1:] {
		soFar, next := best, c.asNumber(argument)
		best = func(r *Row) float64 { return pick(soFar(r), next(r)) }
		c.steps++
	}
	return term{kind: numberKind, number: best}
}

// callLibrary gives a missing value if an argument is missing.
func (c *compiler) callLibrary(name string, s signature, arguments []term) term {
	function := builtin.Builtins[builtin.Index[name]]
	getters := make([]func(*Row) any, len(arguments))
	for i, argument := range arguments {
		getters[i] = c.argument(argument, s.parameters[i])
	}
	call := func(r *Row) any {
		values := make([]any, len(getters))
		for i, get := range getters {
			values[i] = get(r)
		}
		if slices.ContainsFunc(values, func(value any) bool { return value == nil }) || wouldBeTooLong(name, values) {
			return nil
		}
		result := invoke(function, values)
		if bytes, isPosition := result.(int); isPosition && bytes > 0 { // slices count characters
			return utf8.RuneCountInString(values[0].(string)[:bytes])
		}
		return result
	}
	t := term{kind: s.result}
	switch s.result {
	case partsKind:
		t.parts = resultOf[[]string](call)
	case truthKind:
		t.truth = resultOf[bool](call)
	case numberKind:
		t.number = func(r *Row) float64 {
			if whole, ok := call(r).(int); ok {
				return float64(whole)
			}
			return math.NaN()
		}
	default:
		t.text = resultOf[string](call)
	}
	return t
}

func invoke(function *builtin.Function, values []any) (result any) {
	const budget = 4 * longestText
	var err error
	switch {
	case function.Fast != nil:
		result = function.Fast(values[0])
	case function.Safe != nil:
		result, _, err = function.Safe(budget, values...)
	default:
		result, err = function.Func(values...)
	}
	if err != nil {
		return nil
	}
	return result
}

func resultOf[T any](call func(*Row) any) func(*Row) T {
	return func(r *Row) T {
		result, _ := call(r).(T) // zero is missing
		return result
	}
}

// argument returns a value as expr's functions take it, or nil if it is missing.
func (c *compiler) argument(t term, wanted kind) func(*Row) any {
	switch {
	case wanted == numberKind:
		return mapped(t, c.asNumber(t), func(x float64) any {
			if math.IsNaN(x) {
				return nil
			}
			return int(min(max(x, -1), longestText))
		})
	case wanted == textKind:
		return mapped(t, c.asText(t), func(text string) any {
			if text == "" && !t.constant {
				return nil
			}
			return text
		})
	case t.kind == partsKind:
		return func(r *Row) any { return t.parts(r) }
	case t.kind != listKind:
		c.mismatch(t, wanted)
	}
	var texts []func(*Row) string
	for _, item := range t.items {
		texts = append(texts, c.printed(item))
		c.steps++
	}
	return func(r *Row) any {
		parts := make([]string, len(texts))
		for i, text := range texts {
			parts[i] = text(r)
		}
		return parts
	}
}

// wouldBeTooLong looks ahead for the two functions whose results can be longer than their arguments.
func wouldBeTooLong(name string, values []any) bool {
	size := 0
	switch name {
	case "replace":
		text, old, replacement := values[0].(string), values[1].(string), values[2].(string)
		size = len(text) + strings.Count(text, old)*len(replacement)
	case "join":
		separator, _ := values[len(values)-1].(string) // empty if it is left out
		for _, part := range values[0].([]string) {
			size += len(part) + len(separator)
		}
	}
	return size > longestText
}

// timeMethods give the parts of a time, in UTC.
var timeMethods = map[string]func(time.Time) int{
	"Year": time.Time.Year, "Day": time.Time.Day, "YearDay": time.Time.YearDay,
	"Hour": time.Time.Hour, "Minute": time.Time.Minute, "Second": time.Time.Second,
	"Month":   func(t time.Time) int { return int(t.Month()) },
	"Weekday": func(t time.Time) int { return int(t.Weekday()) },
	"Unix":    func(t time.Time) int { return int(t.Unix()) },
}

var spanMethods = map[string]time.Duration{"Hours": time.Hour, "Minutes": time.Minute, "Seconds": time.Second}

func (c *compiler) method(n *ast.CallNode) term {
	if function, ok := n.Callee.(*ast.IdentifierNode); ok {
		return c.call(n, function.Value, n.Arguments)
	}
	var name string
	callee, ok := n.Callee.(*ast.MemberNode)
	if ok && len(n.Arguments) == 0 {
		if text, ok := callee.Property.(*ast.StringNode); ok {
			name = text.Value
		}
	}
	var nanos func(*Row) int64
	var value func(nanos int64) float64
	switch part, unit := timeMethods[name], spanMethods[name]; {
	case part != nil:
		nanos = c.asTime(c.compile(callee.Node))
		value = func(nanos int64) float64 { return float64(part(time.Unix(0, nanos).UTC())) }
	case unit != 0:
		nanos = c.asSpan(c.compile(callee.Node))
		value = func(nanos int64) float64 { return float64(nanos) / float64(unit) }
	default:
		return c.fail(n, "this cannot be called; a time has %s(), and a duration %s()",
			strings.Join(slices.Sorted(maps.Keys(timeMethods)), "(), "), strings.Join(slices.Sorted(maps.Keys(spanMethods)), "(), "))
	}
	return term{kind: numberKind, number: func(r *Row) float64 {
		if x := nanos(r); x != NoTime {
			return value(x)
		}
		return math.NaN()
	}}
}
