package edgefile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/lookalike"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// oddNames tells of the first name of each kind that probably stands for several parties.
type oddNames struct{ placeholder, rounded bool }

func (o *oddNames) check(r *Reader, name string) {
	if name == "" {
		return
	}
	if !o.placeholder && isPlaceholder(name) {
		o.placeholder = true
		r.graph.Notify("the name %q looks like a placeholder; all unknown parties are then one vertex, which closes false cycles; "+
			"leave it out of a query with %v, or remove its rows", name, message.Rule("Avoid"))
	}
	if !o.rounded && isRounded(name) {
		o.rounded = true
		r.graph.Notify("the name %q looks like a long number that a spreadsheet has rounded, so different ones may have become one; "+
			"export the file again, with that column as text", name)
	}
}

// placeholders are what databases, spreadsheets, R, pandas and people write for a missing name.
var placeholders = []string{"n/a", "#n/a", "n.a.", "null", "(null)", "<null>", `\n`, "<na>", "nan", "(blank)", "(none)", "(unknown)", "-", "--", "?"}

// wordPlaceholders are also words, as in a list of packages, and so count only as programs spell them.
var wordPlaceholders = []string{"NA", "None", "NONE", "UNKNOWN", "Unknown", "unknown", "undefined"}

func isPlaceholder(name string) bool {
	const longest = 9
	if len(name) > longest || !strings.ContainsAny(name[:1], `nNuU#(<\-?`) {
		return false
	}
	return slices.Contains(wordPlaceholders, name) || slices.ContainsFunc(placeholders, func(p string) bool { return strings.EqualFold(p, name) })
}

var roundedPattern = scan.LazyPattern(`^\d([.,]\d+)?[Ee]\+\d{2,3}$`)

func isRounded(name string) bool {
	n := len(name)
	return n >= 5 && n <= 32 && (name[n-3] == '+' || name[n-4] == '+') && roundedPattern().MatchString(name)
}

// twinAdvice says how twins differ, and what makes them one.
var twinAdvice = [lookalike.Differences]struct {
	difference string
	cure       error
}{
	lookalike.Spaces:      {"their spaces", message.New("replace the odd spaces in the file")},
	lookalike.UnicodeForm: {"their Unicode form", message.New("convert the file to the form NFKC")},
	lookalike.LetterCase: {"letter case", message.New("%v with COL=lower(COL) for both ends, or query with %v 'lower(name)'",
		message.Option("Define").Set(), message.Rule("MergeBy"))},
	lookalike.PointZero: {"a fraction of zero, as when pandas writes a column with gaps",
		message.New(`write the ids as text, or query with %v 'trimSuffix(name, ".0")'`, message.Rule("MergeBy"))},
	lookalike.LeadingZeros: {"leading zeros, which spreadsheets drop", message.New("export the file again, with the ids as text")},
}

// reportTwins reports whether there were any.
func (r *Reader) reportTwins(names []string) (found bool) {
	for difference, twins := range lookalike.FindTwins(names) {
		if twins.Pairs == 0 {
			continue
		}
		found = true
		pair := fmt.Sprintf("%.100q and %.100q", twins.Example[0], twins.Example[1])
		if lookalike.Difference(difference) == lookalike.UnicodeForm { // or they would print alike
			pair = fmt.Sprintf("%+.100q and %+.100q", twins.Example[0], twins.Example[1])
		}
		if twins.Pairs > 1 {
			pair += fmt.Sprintf(", the first of %d such pairs,", twins.Pairs)
		}
		advice := twinAdvice[difference]
		r.graph.Notify("%s are two vertices, but differ only by %s; if they are the same, %s", pair, advice.difference, advice.cure)
	}
	return found
}

// unlikeNames returns one of the first names that look like pieces of code or prose, if a fifth of them do
// or one is an operator. Otherwise it returns "".
func unlikeNames(names []string) (example string) {
	const mostSeen = 1000
	names = names[:min(len(names), mostSeen)]
	odd := 0
	for _, name := range names {
		if slices.Contains(operators, name) {
			return name
		}
		if isUnlikeName(name) {
			example = cmp.Or(example, name)
			odd++
		}
	}
	if 5*odd < len(names) {
		return ""
	}
	return example
}

var operators = []string{"->", "-->", "=>", "<-", "=", "==", ":=", "{", "}", "&&", "||", "+-", "+---", `\-`, "|--", "├──", "└──"}

func isUnlikeName(name string) bool {
	const mostWords = 7
	count := func(mark string) int { return strings.Count(name, mark) }
	isLopsided := count("(") != count(")") || count("[") != count("]") || count("<") != count(">")-count("->") || count(`"`)%2 == 1
	isCutOff := name != "" && strings.ContainsAny(name[len(name)-1:], ":;,") && !strings.HasSuffix(name, "::")
	return isLopsided || isCutOff || strings.ContainsAny(name, "{}") || count(" ") >= mostWords ||
		strings.HasPrefix(name, "!") || count(" | ")+count(" = ")+count(" & !") > 0
}
