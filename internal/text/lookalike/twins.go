// Package lookalike finds texts that differ, though a person would take them for the same.
package lookalike

import (
	"hash/maphash"
	"iter"
	"math/bits"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Difference is all that keeps two twins apart.
type Difference int

// Twins that differ in several ways have the last of them.
const (
	Spaces Difference = iota
	UnicodeForm
	LetterCase
	PointZero
	LeadingZeros
	Differences
)

// removers take away each difference in turn.
var removers = [Differences]func(string) string{plainSpaces, norm.NFKC.String, strings.ToLower, withoutPointZero, withoutLeadingZeros}

// Twins are the pairs of names with one difference.
type Twins struct {
	Pairs   int
	Example [2]string // the first pair that is grave, or else the first
	IsGrave bool
}

// FindTwins returns the twins among distinct names, by their difference. isGrave may be nil.
//
// Names are twins if they have one plain form, so of any two at least one is not plain. Those go into a
// table by that form, and the plain names are only looked up. If all are plain, nothing is hashed.
func FindTwins(names []string, isGrave func(Difference, [2]string) bool) (found [Differences]Twins) {
	var unusual []uint32
	for i, name := range names {
		if !isPlain(name) {
			unusual = append(unusual, uint32(i))
		}
	}
	if unusual == nil {
		return found
	}
	table := newFormTable(names, len(unusual))
	meet := func(i int, keep bool) {
		if earlier, met := table.meet(i, keep); met {
			pair := [2]string{names[min(i, earlier)], names[max(i, earlier)]}
			difference := differenceOf(pair)
			twins := &found[difference]
			if !twins.IsGrave && isGrave != nil && isGrave(difference, pair) {
				twins.Example, twins.IsGrave = pair, true
			} else if twins.Pairs == 0 {
				twins.Example = pair
			}
			twins.Pairs++
		}
	}
	for _, i := range unusual {
		meet(int(i), true)
	}
	for i := range names {
		if len(unusual) > 0 && int(unusual[0]) == i {
			unusual = unusual[1:]
		} else {
			meet(i, false)
		}
	}
	return found
}

// TwinsAmong returns those of others that are not among the names, and have a twin there. It holds no more of others than that.
func TwinsAmong(others iter.Seq[string], names []string) (twins []string) {
	var byForm map[string][]string
	var form []byte
	for other := range others {
		if byForm == nil { // often there are no others
			byForm = make(map[string][]string, len(names))
			for _, name := range names {
				form = appendPlainForm(form[:0], name)
				byForm[string(form)] = append(byForm[string(form)], name)
			}
		}
		form = appendPlainForm(form[:0], other)
		if alike := byForm[string(form)]; alike != nil && !slices.Contains(alike, other) {
			twins = append(twins, strings.Clone(other))
		}
	}
	return twins
}

// formTable is a hash table of names by their plain forms.
type formTable struct {
	names  []string
	slots  []uint64 // half of the hash, then the name's position plus one
	hashes []uint64 // of each name's form. With these made first, the reads of the slots overlap
}

func newFormTable(names []string, room int) *formTable {
	t := &formTable{names: names, slots: make([]uint64, 1<<bits.Len(uint(room+room/2))), hashes: make([]uint64, len(names))}
	seed := maphash.MakeSeed()
	var form []byte
	for i, name := range names {
		form = appendPlainForm(form[:0], name)
		t.hashes[i] = maphash.Bytes(seed, form)
	}
	return t
}

// meet returns the name in the table that has the form of name i. If there is none, it may keep that one.
func (t *formTable) meet(i int, keep bool) (earlier int, met bool) {
	hash, mask := t.hashes[i], uint64(len(t.slots)-1)
	at := hash & mask
	for ; t.slots[at] != 0; at = (at + 1) & mask {
		earlier = int(uint32(t.slots[at])) - 1
		if t.slots[at]>>32 == hash>>32 && plainForm(t.names[earlier]) == plainForm(t.names[i]) {
			return earlier, true
		}
	}
	if keep {
		t.slots[at] = hash>>32<<32 | uint64(i+1)
	}
	return 0, false
}

func differenceOf(pair [2]string) Difference {
	for difference, remove := range removers {
		pair = [2]string{remove(pair[0]), remove(pair[1])}
		if pair[0] == pair[1] {
			return Difference(difference)
		}
	}
	return LeadingZeros
}

func plainForm(name string) string {
	for _, remove := range removers {
		name = remove(name)
	}
	return name
}

// appendPlainForm is plainForm, made quick for names in ASCII.
func appendPlainForm(dst []byte, name string) []byte {
	start, previous := len(dst), byte(' ')
	dst = append(dst, withoutLeadingZeros(withoutPointZero(name))...)
	for i, c := range dst[start:] {
		if c >= utf8.RuneSelf || c < ' ' || (c == ' ' && previous == ' ') {
			return append(dst[:start], plainForm(name)...)
		}
		dst[start+i], previous = lowerCase[c], c
	}
	if previous == ' ' {
		return append(dst[:start], plainForm(name)...)
	}
	return dst
}

var lowerCase = func() (table [256]byte) {
	for c := range table {
		table[c] = byte(c)
		if 'A' <= c && c <= 'Z' {
			table[c] += 'a' - 'A'
		}
	}
	return table
}()

// isPlain reports true only for a name that is its own plain form.
func isPlain(name string) bool {
	for i := range len(name) {
		if c := name[i]; c <= ' ' || c >= utf8.RuneSelf || lowerCase[c] != c {
			return false
		}
	}
	return len(withoutLeadingZeros(withoutPointZero(name))) == len(name)
}

// plainSpaces leaves one ordinary space between words, and drops the spaces that have no width.
func plainSpaces(name string) string {
	visible := strings.Map(func(c rune) rune {
		if strings.ContainsRune("\u200b\u200e\u200f\u2060\ufeff\u00ad", c) {
			return -1
		}
		return c
	}, name)
	return strings.Join(strings.FieldsFunc(visible, unicode.IsSpace), " ")
}

func withoutPointZero(name string) string {
	if !strings.HasSuffix(name, ".0") && !strings.HasSuffix(name, ".00") {
		return name
	}
	whole := name[:strings.LastIndexByte(name, '.')]
	if !isDigits(strings.TrimPrefix(whole, "-")) {
		return name
	}
	return whole
}

func withoutLeadingZeros(name string) string {
	if len(name) < 2 || name[0] != '0' || !isDigits(name) {
		return name
	}
	return name[min(len(name)-1, len(name)-len(strings.TrimLeft(name, "0"))):]
}

func isDigits(text string) bool {
	for i := range len(text) {
		if text[i]-'0' > 9 {
			return false
		}
	}
	return text != ""
}
