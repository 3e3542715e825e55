package table

import (
	"maps"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// Equal rows are parallel edges. But if they have an id, they are more likely one row from two exports that overlap.

const rowIDNames = "id uuid guid txid txnid tranid transid transactionid transferid paymentid edgeid tradeid eventid recordid " +
	"trxid bookingid postingid entryid operationid movementid messageid rowid invoiceid invoicenumber invoiceno orderid endtoendid " +
	"paymentreference txref txnref transactionnumber transactionno transactionreference reference ref uetr txhash txnhash transactionhash hash"

// rowIDs describes a file's column of ids.
type rowIDs struct {
	name     string
	areProof bool // different rows have different ones, unlike a hash that covers several transfers
}

// findIDs looks for such a column, unless the key has been settled. The repeats of a stream are judged against the graph.
func (f *File) findIDs(c *Columns, rows []scan.Row) {
	if f.Key != "" || c.key != nil || c.keyOfEnds || f.Live || f.Removal || f.Exported || f.NamesAreDeclared {
		return
	}
	c.id = bestNamed(rowIDNames, c.header, c.claimed())
	if c.id < 0 {
		return
	}
	f.ids = rowIDs{name: strings.Clone(c.Name(c.id)), areProof: true}
	byID := map[string][]string{}
	for _, r := range rows {
		if c.id < len(r.Cells) && !IsMissing(r.Cells[c.id]) {
			earlier, seen := byID[r.Cells[c.id]]
			f.ids.areProof = f.ids.areProof && (!seen || slices.Equal(earlier, r.Cells))
			byID[r.Cells[c.id]] = r.Cells
		}
	}
	if f.Graph.rows == nil {
		f.Graph.rows = &rowSet{digests: map[uint64]struct{}{}}
	}
}

// ofID is the bits of a digest that come from the id.
const ofID uint64 = 0xffff << 48

// digestOf returns a hash of all cells, or zero if the row has no id or would not be kept.
// Its first bits come from the id alone, so that most rows of a large file cost one hash.
func (t *Table) digestOf(r scan.Row) (digest uint64) {
	if t.id >= len(r.Cells) || IsMissing(r.Cells[t.id]) {
		return 0
	}
	first := xxhash.Sum64String(r.Cells[t.id]) & ofID
	if first>>(64-t.file.Graph.digestZeros) != 0 {
		return 0
	}
	const oddMultiplier = 0x9e3779b97f4a7c15
	for _, cell := range r.Cells {
		digest = (digest ^ xxhash.Sum64String(cell)) * oddMultiplier
	}
	return first | digest>>16
}

// rowSet holds the digests of rows. When it is full it keeps only those with one more leading zero, so its
// size is bounded, and a row and its repeat are kept or dropped alike. It keeps about one in n/65,536 of n rows or more, so the
// chance that it misses an overlap of n/3,000 rows is below one in a billion, whatever n is.
type rowSet struct {
	digests map[uint64]struct{}
	zeros   uint
	last    uint64 // the digest that was kept last
	told    bool
}

const mostDigests = 1 << 17

// add reports whether the digest was there, and whether the row before it surely had another id.
func (s *rowSet) add(digest uint64) (repeats, startsID bool) {
	if digest>>(64-s.zeros) != 0 {
		return false, false
	}
	startsID, s.last = (digest^s.last)&ofID != 0, digest
	before := len(s.digests)
	s.digests[digest] = struct{}{}
	repeats = len(s.digests) == before
	if len(s.digests) > mostDigests {
		s.zeros++
		maps.DeleteFunc(s.digests, func(digest uint64, _ struct{}) bool { return digest>>(64-s.zeros) != 0 })
	}
	return repeats, startsID
}

// checkRepeat is for the row at f.Line.
func (f *File) checkRepeat(digest uint64) error {
	rows := f.Graph.rows
	f.digest = 0
	repeats, startsID := rows.add(digest)
	f.Graph.digestZeros = rows.zeros
	if !repeats || (rows.told && !startsID && !f.ids.areProof) {
		return nil
	}
	doubt := message.New("this row repeats an earlier one, along with its %s", f.ids.name)
	if f.ids.areProof {
		return f.Fault(scan.ErrAmbiguous, f.Line, "%v; %v to read it once, or %v if each is an edge", doubt, keyOption.Set(textual.ShellWord(f.ids.name)), keyOption.To(scan.None))
	}
	if startsID { // equal transfers of one transaction would stand together
		return f.Fault(scan.ErrAmbiguous, f.Line, "%v; %v to the columns that tell edges apart, or %v if each is an edge", doubt, keyOption.Set(), keyOption.To(scan.None))
	}
	rows.told = true
	f.Notify(f.Line, "%v, and is a further edge; if it is not, %v to the columns that tell edges apart", doubt, keyOption.Set())
	return nil
}
