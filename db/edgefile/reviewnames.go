package edgefile

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/lookalike"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

const zeroAddress = "0x0000000000000000000000000000000000000000"

// checkAddress tells of the zero address. Its edges are true ones, so it is for the query to leave them out.
func (v *review) checkAddress(name string) {
	if name == zeroAddress && !v.toldZeroAddress && !v.reader.graph.IsGivenAsReal(name) {
		v.toldZeroAddress = true
		v.reader.graph.Notify("tokens are minted from %s and burnt to it, so a cycle through it is no round trip; leave it out of a query with %v",
			name, message.Rule("Avoid"))
	}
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

var hexadecimal = scan.LazyPattern(`^0[xX][0-9a-fA-F]+$`)

// areOneParty reports whether twins hardly ever differ on purpose. Words that differ by case, and 007 and 7, often do,
// and padding counts only where somebody has quoted it.
func areOneParty(difference lookalike.Difference, pair [2]string) bool {
	if difference == lookalike.LetterCase {
		return hexadecimal().MatchString(pair[0])
	}
	return difference != lookalike.LeadingZeros && strings.Trim(pair[0], " \t\r\n") != strings.Trim(pair[1], " \t\r\n")
}

// stopsAt reports whether twins are cells that name one party.
func (r *Reader) stopsAt(difference lookalike.Difference, pair [2]string) bool {
	return r.graph.NamesAreCells() && !r.options.Removal && areOneParty(difference, pair)
}

// storedSample is how many of a graph's names show how it spells them. To read all would slow each small change of a large graph.
const storedSample = 20_000

// storedNames returns the names of the graph, or nil if there are none or their twins would not matter.
func (r *Reader) storedNames() iter.Seq[string] {
	if r.options.Merged || r.options.Removal || r.graph.TakesAllNames() {
		return nil
	}
	return r.options.StoredNames
}

// isRespelt reports whether a name has one of the marks by which [areOneParty] tells twins. Of two such twins, one has.
func isRespelt(name string) bool {
	isOdd := func(c rune) bool { return c < ' ' || c > '~' }
	isHexadecimal := strings.HasPrefix(name, "0x") || strings.HasPrefix(name, "0X")
	return (isHexadecimal && strings.ContainsAny(name, "ABCDEFX")) || strings.HasSuffix(name, ".0") || strings.HasSuffix(name, ".00") ||
		strings.Contains(name, "  ") || strings.ContainsFunc(name, isOdd)
}

// withStoredTwins adds the names of the graph that are twins of these. It reads beyond the sample only if a name so far is respelt.
func (r *Reader) withStoredTwins(names []string) []string {
	stored := r.storedNames()
	if stored == nil || len(names) == 0 || !r.graph.NamesAreCells() {
		return names
	}
	if has := r.options.HasVertex; has != nil && len(names) <= storedSample && !slices.ContainsFunc(names, func(name string) bool { return !has(name) }) {
		return names // only a new name can be a new twin
	}
	givenIsRespelt := slices.ContainsFunc(names, isRespelt)
	suspects := func(yield func(string) bool) {
		read, anyIsRespelt := 0, givenIsRespelt
		for name := range stored {
			read++
			if givenIsRespelt || isRespelt(name) {
				anyIsRespelt = true
				if !yield(name) {
					return
				}
			}
			if read == storedSample && !anyIsRespelt {
				return
			}
		}
	}
	return append(slices.Clip(names), lookalike.TwinsAmong(suspects, names)...)
}

// recallStoredNames lets a live input go on from the sample of the graph's names.
func (v *review) recallStoredNames() {
	stored, read := v.reader.storedNames(), 0
	if stored == nil {
		return
	}
	for name := range stored {
		v.recent.Meet(name)
		if read++; read == storedSample {
			return
		}
	}
}

// reportTwins reports whether there were any, and fails if they are cells that name one party.
func (r *Reader) reportTwins(names []string) (found bool, err error) {
	if r.options.Merged {
		return false, nil
	}
	areReal := func(pair [2]string) bool { return r.graph.IsRealName(pair[0]) && r.graph.IsRealName(pair[1]) }
	isGrave := func(difference lookalike.Difference, pair [2]string) bool {
		return r.stopsAt(difference, pair) && !areReal(pair)
	}
	for difference, twins := range lookalike.FindTwins(names, isGrave) {
		if twins.Pairs == 0 || areReal(twins.Example) {
			continue
		}
		found = true
		doubt := r.describeTwins(lookalike.Difference(difference), twins)
		if twins.IsGrave {
			return true, scan.Ambiguous("%v", doubt)
		}
		r.graph.Notify("%v", doubt)
	}
	return found, nil
}

// checkTwins is reportTwins for a live input, whose edge must be judged before it is handed on. The earlier twin may
// be stored by now, so only the later one shows whether the graph had both.
func (v *review) checkTwins(f *table.File, name string) error {
	r := v.reader
	pair, difference, found := v.recent.Meet(name)
	if !found || r.graph.IsRealName(name) {
		return nil
	}
	twins := lookalike.Twins{Pairs: 1, Example: pair, IsGrave: r.stopsAt(difference, pair)}
	if twins.IsGrave {
		return f.Fault(scan.ErrAmbiguous, f.Line, "%v", r.describeTwins(difference, twins))
	}
	if !v.toldTwins[difference] {
		v.toldTwins[difference] = true
		f.Notify(f.Line, "%v", r.describeTwins(difference, twins))
	}
	return nil
}

// describeTwins returns the text of the stop if they are grave, and else of the notice.
func (r *Reader) describeTwins(difference lookalike.Difference, twins lookalike.Twins) error {
	pair := fmt.Sprintf("%.100q and %.100q", twins.Example[0], twins.Example[1])
	if difference == lookalike.UnicodeForm { // or they would print alike
		pair = fmt.Sprintf("%+.100q and %+.100q", twins.Example[0], twins.Example[1])
	}
	if twins.Pairs > 1 {
		pair += fmt.Sprintf(", one of %d such pairs,", twins.Pairs)
	}
	advice := twinAdvice[difference]
	if has := r.options.HasVertex; has != nil && slices.ContainsFunc(twins.Example[:], has) {
		advice.cure = message.New("spell it as the graph does, or load the graph anew and %v", advice.cure)
	}
	if twins.IsGrave {
		return message.New("%s differ only by %s; if they are the same, %s; if not, %v",
			pair, advice.difference, advice.cure, message.Option("RealNames").Set("all"))
	}
	return message.New("%s are two vertices, but differ only by %s; if they are the same, %s", pair, advice.difference, advice.cure)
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
