package layers

import (
	"bytes"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// This file holds what only formats 1 and 2 need. They are released, so none of it ever changes.

// Legacy says how the run of an earlier format differs from the current one. It is only read.
type Legacy struct {
	// Unchunked says that each row has a key of its own, as in format 1.
	Unchunked bool
	// SheetSerials is the highest serial whose properties lie in sheets. Later edges have a key for them.
	SheetSerials int64
}

// Both tables have a row's id as their key.
const (
	unchunkedRowTable  = 'e'
	laterPropertyTable = 'x'
)

func (r *Run) unchunked() bool { return r.Legacy != nil && r.Legacy.Unchunked }

// properties returns those of an edge that is in no sheet, or nothing.
func (l *Legacy) properties(in pairs.Seeker, id columns.ID) ([]byte, error) {
	table := byte(laterPropertyTable)
	if l.Unchunked {
		table = unchunkedRowTable
	}
	key := id.Append([]byte{table})
	found, value, err := in.Seek(key)
	if !bytes.Equal(found, key) || err != nil {
		return nil, err
	}
	if !l.Unchunked {
		return value, nil
	}
	_, _, properties, err := decodeUnchunked(new(codec.Unpacker), value)
	return columns.AppendProperties(nil, properties), err
}

// decodeUnchunked reads the value of a row of format 1, which is empty for an edge that has only a time.
func decodeUnchunked(u *codec.Unpacker, value []byte) (amount, label string, properties map[string]string, err error) {
	if len(value) == 0 {
		return "", "", nil, nil
	}
	u.Reset(value).ArrayOf(3)
	amount, label = u.Text(), u.Text()
	codec.Map(&properties, codec.Text).Read(u)
	return amount, label, properties, u.Done("the attributes of an edge")
}

// unchunkedRows reads rows that each have a key.
type unchunkedRows struct {
	in       pairs.Seeker
	key      []byte
	from     columns.ID // for appendNext
	unpacker codec.Unpacker
}

// first returns the first row at or after an id.
func (k *unchunkedRows) first(from columns.ID) (row columns.Row, found bool, err error) {
	k.key = from.Append(append(k.key[:0], unchunkedRowTable))
	key, value, err := k.in.Seek(k.key)
	if key == nil || err != nil {
		return row, false, err
	}
	if len(key) != 1+columns.IDLength {
		return row, false, errStrayAttributes()
	}
	id := columns.DecodeID(key[1:])
	if id.Serial <= 0 || id.Serial == bareMark {
		return row, false, errStrayAttributes()
	}
	amount, label, properties, err := decodeUnchunked(&k.unpacker, value)
	return columns.NewRow(id, amount, label, len(properties) > 0), err == nil, err
}

func (k *unchunkedRows) Find(id columns.ID) (columns.Row, bool, error) {
	row, found, err := k.first(id)
	return row, found && row.ID == id, err
}

func (k *unchunkedRows) AppendRows(rows []columns.Row, first, last columns.ID) ([]columns.Row, error) {
	for from := first; ; from.Serial++ {
		row, found, err := k.first(from)
		if !found || row.Compare(last) > 0 {
			return rows, err
		}
		rows, from = append(rows, row), row.ID
	}
}

// appendNext appends the next rows of the table, and after the last none.
func (k *unchunkedRows) appendNext(rows []columns.Row) ([]columns.Row, error) {
	for range perBatch {
		row, found, err := k.first(k.from)
		if !found {
			return rows, err
		}
		rows, k.from = append(rows, row), row.ID
		k.from.Serial++
	}
	return rows, nil
}
