package table

import (
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/tabular"
)

// A word for "unknown" at an end would make one vertex of all unknown parties, and so close false cycles.
var (
	missingWords = tabular.MissingWords()
	// doubtfulWords may stand for an empty cell too, but also name packages, countries and people.
	doubtfulWords = []string{
		"NA", "NAN", "nan", "Null", "None", "NONE", "UNKNOWN", "Unknown", "unknown", "undefined",
		"n.a.", "N.A.", "(none)", "(unknown)", "-", "--", "?",
		"#REF!", "#VALUE!", "#NAME?", "#NULL!", "#NUM!", "#DIV/0!", "#NV", "N/a", "(NULL)", "[NULL]", "NaT",
	}
)

// allNames among the real names makes all of them real, except for the missing words: it settles other doubts,
// and must not bring their false cycles back.
const allNames = "all"

var realNames = message.Option("RealNames")

// nameRules says which cells at an end are no names. A copy of it may be used on another goroutine.
type nameRules struct {
	missing, doubtful, real []string
	allReal                 bool
	// lengths has for each first byte a bit for the length, modulo 32, of each word that starts with it.
	lengths *[256]uint32

	areCells bool      // some input was a table, whose names are judged
	told     uint64    // a bit for each missing word that has had its notice
	seenAt   [2]uint64 // for each end, a bit for each doubtful word that has stood there
}

// gatherNames joins the options with what the graph remembers, and has stored.
func (r *Gathering) gatherNames() {
	h, o, n := &r.Hints, &r.options, &r.names
	h.realNames, h.missingNames = slices.Concat(h.realNames, o.RealNames), slices.Concat(h.missingNames, o.MissingNames)
	n.real, n.allReal, n.lengths = h.realNames, slices.Contains(h.realNames, allNames), new([256]uint32)
	n.missing = slices.DeleteFunc(slices.Clone(missingWords), r.IsRealName)
	for _, word := range h.missingNames {
		if word != "" && !slices.Contains(o.RealNames, word) {
			n.missing = append(n.missing, word)
		}
	}
	n.doubtful = slices.DeleteFunc(slices.Clone(doubtfulWords), r.IsRealName)
	for _, word := range slices.Concat(n.missing, n.doubtful) {
		n.lengths[word[0]] |= 1 << (len(word) % 32)
	}
}

// IsGivenAsReal reports whether the options vouch for a name, or those that the graph remembers.
func (r *Gathering) IsGivenAsReal(name string) bool {
	return (r.names.allReal && !slices.Contains(missingWords, name)) || slices.Contains(r.names.real, name)
}

// IsRealName reports whether they do, or the graph has the name.
func (r *Gathering) IsRealName(name string) bool {
	return r.IsGivenAsReal(name) || (r.options.HasVertex != nil && r.options.HasVertex(name))
}

// TakesAllNames reports whether every name is to be taken as it is written.
func (r *Gathering) TakesAllNames() bool { return r.names.allReal }

// NamesAreCells reports whether any names came from a table that is no export.
func (r *Gathering) NamesAreCells() bool { return r.names.areCells }

// IsDoubtfulName reports whether a name in a table would not simply be read, unless something vouched for it.
func IsDoubtfulName(name string) bool {
	return slices.Contains(missingWords, name) || slices.Contains(doubtfulWords, name) || isRounded(name)
}

// mayBeOdd is the cheap test that nearly every name fails.
func (n *nameRules) mayBeOdd(name string) bool {
	size := uint(len(name))
	return size > 0 && (n.lengths[name[0]]>>(size%32)&1 != 0 || (size >= 5 && (name[size-3] == '+' || name[size-4] == '+')))
}

var roundedPattern = scan.LazyPattern(`^\d([.,]\d+)?E\+\d{2,3}$|^\d[.,]\d+e\+\d{2,3}$`)

// isRounded reports whether a name is like 1.23E+15.
func isRounded(name string) bool {
	return strings.Contains(name, "+") && roundedPattern().MatchString(name)
}

// asTyped quotes one of these words if a shell would change it.
func asTyped(word string) string {
	if strings.ContainsAny(word, `\#<(?`) {
		return "'" + word + "'"
	}
	return word
}

// isCode reports whether a name is like those of countries, airports and currencies.
func isCode(name string) bool {
	return 2 <= len(name) && len(name) <= 4 && !strings.ContainsFunc(name, func(c rune) bool { return c < 'A' || c > 'Z' })
}

func (t *Table) isEmptyEnd(cell string) bool {
	return cell == "" || (t.doubtsNames && slices.Contains(t.file.Graph.names.missing, cell))
}

// judgeEnds empties an end that is a missing value, and fails if one may stand for several parties.
func (t *Table) judgeEnds(r scan.Row, e *db.Edge) error {
	for end, name := range [2]*string{&e.From, &e.To} {
		columns := t.Parts[end]
		if columns == nil {
			columns = t.At[end : end+1]
		}
		for _, at := range columns {
			if !t.file.Graph.names.mayBeOdd(r.Cells[at]) {
				continue
			}
			if t.isEmptyEnd(r.Cells[at]) {
				*name = ""
				t.tellMissing(r, at, Role(end), e.From)
			} else if err := t.doubtName(r, at, Role(end)); err != nil {
				return err
			}
		}
	}
	return nil
}

// tellMissing names each word once that leaves a row with only a source. Any other such row is bad, and says so itself.
func (t *Table) tellMissing(r scan.Row, at int, end Role, source string) {
	f, word := t.file, r.Cells[at]
	bit := uint64(1) << (slices.Index(f.Graph.names.missing, word) % 64)
	if end == TargetRole && f.Graph.names.told&bit == 0 && slices.Contains(missingWords, word) && t.namesVertex(r, db.Edge{From: source}) {
		f.Graph.names.told |= bit
		f.Notify(r.Line, "%s in %s stands for an empty cell; %v if it is a name", word, t.Name(at), realNames.Set(asTyped(word)))
	}
}

// doubtName fails for a rounded number, and for a doubtful word once a cycle could pass through it.
func (t *Table) doubtName(r scan.Row, at int, end Role) error {
	f, n, name := t.file, &t.file.Graph.names, r.Cells[at]
	if f.Removal {
		return nil
	}
	if isRounded(name) && !f.Graph.IsRealName(name) { // a chunk knows no stored names, and leaves the row to the reader
		return f.Fault(scan.ErrAmbiguous, r.Line, "the name %q looks like a long number that a spreadsheet has rounded, so different ones may have become one; "+
			"export the file again, with %s as text, or %v", name, t.Name(at), realNames.Set(allNames))
	}
	word := slices.Index(n.doubtful, name)
	if word < 0 || t.Parts[end] != nil || n.seenAt[end]>>word&1 != 0 || (isCode(name) && len(name) <= 3 && isCode(r.Cells[t.At[TargetRole-end]])) {
		return nil
	}
	leadsBothWays := f.ignoresDirection() || t.amountBack >= 0 || f.Statements || f.Like != nil
	if t.inChunk || leadsBothWays || n.seenAt[TargetRole-end]>>word&1 != 0 { // only the reader knows all earlier rows
		return f.Fault(scan.ErrAmbiguous, r.Line, "%q in %s may stand for any unknown party, and would then close false cycles; %v if so, or %v if it is a name",
			name, t.Name(at), message.Option("MissingNames").Set(asTyped(name)), realNames.To(asTyped(name)))
	}
	n.seenAt[end] |= 1 << word
	return nil
}
