package expression

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/expr-lang/expr/ast"

	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// kind is the type of a term. It is known when the term is compiled.
type kind int

const (
	nilKind  kind = iota // always missing
	cellKind             // a text that becomes whatever stands beside it
	textKind
	numberKind
	truthKind
	timeKind
	spanKind
	partsKind // the texts that split makes
	listKind
	mapKind
	objectKind
)

func (k kind) String() string {
	return [...]string{"nil", "a property", "a text", "a number", "true or false", "a time", "a duration", "a list", "a list", "a map", "an object"}[k]
}

// term is a compiled part of an expression. Of its functions it has the one for its kind.
type term struct {
	node     ast.Node
	kind     kind
	constant bool // it may be evaluated on a nil row

	text   func(*Row) string
	number func(*Row) float64 // a cell may have this too
	truth  func(*Row) bool
	nanos  func(*Row) int64
	parts  func(*Row) []string

	onNumber func() // as in [Variable]

	items   []term // of a list, or the values of a map
	keys    []term
	members *Scope
}

func always[T any](value T) func(*Row) T { return func(*Row) T { return value } }

// mapped applies a function to a value, at once if that is constant.
func mapped[T, U any](t term, value func(*Row) T, apply func(T) U) func(*Row) U {
	if t.constant {
		return always(apply(value(nil)))
	}
	return func(r *Row) U { return apply(value(r)) }
}

func (t term) isText() bool { return t.kind == cellKind || t.kind == textKind }

// ParseNumber returns the decimal number in a cell, or NaN.
func ParseNumber(cell string) float64 {
	if percent, is := strings.CutSuffix(cell, "%"); is {
		cell = strings.TrimSpace(percent) + "e-2"
	}
	if cell == "" || strings.ContainsFunc(cell, func(c rune) bool { return (c < '0' || c > '9') && !strings.ContainsRune("+-.eE", c) }) {
		return math.NaN()
	}
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// formatNumber leaves out the digits that are only the noise of rounding, as in 0.1 + 0.2.
func formatNumber(x float64) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return ""
	}
	if x != math.Trunc(x) {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64) // it has just been written
	}
	return strconv.FormatFloat(x+0, 'f', -1, 64) // adding zero drops the sign of -0
}

// parseTruth reads the usual spellings of true and false.
func parseTruth(cell string) (value, known bool) {
	switch strings.ToLower(cell) {
	case "true", "t", "yes", "y", "1", "1.0":
		return true, true
	case "false", "f", "no", "n", "0", "0.0":
		return false, true
	}
	return false, false
}

func (c *compiler) unit() time.Duration { return cmp.Or(c.scope.TimeUnit, time.Second) }

// mismatch fails for a term that is not of the wanted kind. nil is of every kind.
func (c *compiler) mismatch(t term, wanted kind) {
	if t.kind != nilKind {
		c.fail(t.node, "this is %v, where %v is needed", t.kind, wanted)
	}
}

func (c *compiler) asTruth(t term) func(*Row) bool {
	switch t.kind {
	case truthKind:
		return t.truth
	case cellKind:
		return mapped(t, t.text, func(cell string) bool {
			value, _ := parseTruth(cell)
			return value
		})
	}
	c.mismatch(t, truthKind)
	return always(false)
}

// asNumber takes a time or a duration as a number of the unit of times.
func (c *compiler) asNumber(t term) func(*Row) float64 {
	if t.onNumber != nil {
		t.onNumber()
	}
	switch {
	case t.number != nil:
		return t.number
	case t.kind == cellKind:
		return mapped(t, t.text, ParseNumber)
	case t.kind == timeKind || t.kind == spanKind:
		unit := int64(c.unit())
		return mapped(t, t.nanos, func(nanos int64) float64 {
			if nanos == NoTime {
				return math.NaN()
			}
			return float64(nanos/unit) + float64(nanos%unit)/float64(unit)
		})
	}
	c.mismatch(t, numberKind)
	return always(math.NaN())
}

func (c *compiler) asText(t term) func(*Row) string {
	if t.isText() {
		return t.text
	}
	c.mismatch(t, textKind)
	return always("")
}

// printed is asText for any single value.
func (c *compiler) printed(t term) func(*Row) string {
	switch unit := c.scope.TimeUnit; t.kind {
	case numberKind:
		return mapped(t, t.number, formatNumber)
	case truthKind:
		return mapped(t, t.truth, strconv.FormatBool)
	case spanKind:
		return mapped(t, c.asNumber(t), formatNumber)
	case timeKind:
		return mapped(t, t.nanos, func(nanos int64) string {
			if nanos == NoTime {
				return ""
			}
			return timetext.Format(time.Unix(0, nanos), unit)
		})
	}
	return c.asText(t)
}

// asTime reads a text as the flag --since would. A constant that is no time is an error.
func (c *compiler) asTime(t term) func(*Row) int64 {
	unit := c.scope.TimeUnit
	parse := func(text string) int64 {
		moment, err := timetext.Parse(text, unit)
		if err == nil {
			return moment.UnixNano()
		}
		if t.constant && !c.scope.Open {
			c.fail(t.node, "%v", err)
		}
		return NoTime
	}
	switch {
	case t.kind == timeKind:
		return t.nanos
	case t.isText() || t.kind == numberKind:
		return mapped(t, c.exactText(t), parse)
	}
	c.mismatch(t, timeKind)
	return always[int64](NoTime)
}

// asSpan reads a text such as 7d, and a number in the unit of times.
func (c *compiler) asSpan(t term) func(*Row) int64 {
	unit := c.unit()
	switch {
	case t.kind == spanKind:
		return t.nanos
	case t.kind == numberKind:
		return mapped(t, t.number, func(units float64) int64 { return wholeNanos(units * float64(unit)) })
	case t.isText():
		return mapped(t, t.text, func(text string) int64 {
			length, negative := strings.CutPrefix(text, "-")
			span, err := timetext.ParseSpan(length, unit)
			switch {
			case err == nil && negative:
				return -int64(span)
			case err == nil:
				return int64(span)
			case t.constant:
				c.fail(t.node, "%v", err)
			}
			return NoTime
		})
	}
	c.mismatch(t, spanKind)
	return always[int64](NoTime)
}

func wholeNanos(nanos float64) int64 {
	if math.Abs(nanos) < math.MaxInt64 {
		return int64(math.Round(nanos))
	}
	return NoTime
}

// exactText is printed, but keeps all digits of a whole number that is written out.
func (c *compiler) exactText(t term) func(*Row) string {
	if whole, ok := t.node.(*ast.IntegerNode); ok {
		return always(strconv.Itoa(whole.Value))
	}
	return c.printed(t)
}

// present returns the test of whether a term has a value.
func (c *compiler) present(t term) func(*Row) bool {
	switch t.kind {
	case nilKind:
		return always(false)
	case cellKind, textKind:
		return mapped(t, t.text, func(text string) bool { return text != "" })
	case numberKind:
		return mapped(t, t.number, func(x float64) bool { return !math.IsNaN(x) })
	case timeKind, spanKind:
		return mapped(t, t.nanos, func(nanos int64) bool { return nanos != NoTime })
	}
	return always(true)
}

// commonKind returns the kind in which two terms meet. It fails if they do not.
func (c *compiler) commonKind(at ast.Node, a, b term) kind {
	low, high := min(a.kind, b.kind), max(a.kind, b.kind)
	timed := high == timeKind || high == spanKind
	if high >= partsKind || (low != high && low > cellKind && (!timed || low > numberKind)) {
		c.fail(at, "%v does not go with %v", a.kind, b.kind)
		return nilKind
	}
	return high
}

// isBlank reports whether a term is nil or "", either of which equals a missing value.
func (t term) isBlank() bool {
	_, isNil := t.node.(*ast.NilNode)
	return isNil || (t.kind == textKind && t.constant && t.text(nil) == "")
}
