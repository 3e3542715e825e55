package table

import (
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/expression"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// A name may be made of several cells, which an option gives as A+B. A slash stands between them.
// A slash or a backslash within a cell gets a backslash before it, so different cells never give one name:
//
//	010, 8000EBD30   010/8000EBD30
//	a/b, c           a\/b/c
//	a, b/c           a/b\/c

// joinCells returns the name that the cells at some positions make, or "" if one of them is empty.
func joinCells(cells []string, parts []int) string {
	var room [64]byte
	name := room[:0]
	for i, at := range parts {
		cell := cells[at]
		if cell == "" {
			return ""
		}
		if i > 0 {
			name = append(name, '/')
		}
		for j := range len(cell) {
			if cell[j] == '/' || cell[j] == '\\' {
				name = append(name, '\\')
			}
			name = append(name, cell[j])
		}
	}
	return string(name)
}

// SplitSpec returns the columns that an option joins, or nil if it gives just one.
func SplitSpec(spec string) []string {
	parts := strings.Split(spec, "+")
	for i := range parts {
		parts[i] = strings.TrimSpace(parts[i])
	}
	if len(parts) < 2 || slices.Contains(parts, "") {
		return nil
	}
	return parts
}

// HasColumns reports whether a header has the column, or all of the columns, that an option names.
func (f *File) HasColumns(spec string, header []string) bool {
	parts := SplitSpec(spec)
	lacks := func(part string) bool { return namedColumn(part, header) < 0 && !f.Graph.defines(part) }
	return !lacks(spec) || (parts != nil && !slices.ContainsFunc(parts, lacks))
}

// findParts returns the positions of the one or more columns that an option names.
func (f *File) findParts(c *Columns, option message.Mention, spec string) ([]int, error) {
	whole, errWhole := f.findColumn(c, option, spec)
	specs := SplitSpec(spec)
	if specs == nil || (errWhole == nil && strings.EqualFold(c.Name(whole), spec)) {
		return []int{whole}, errWhole
	}
	var parts []int
	for _, part := range specs {
		at, err := f.findColumn(c, option, part)
		if err != nil && errWhole == nil { // the whole is a column's name, spelt loosely
			return []int{whole}, nil
		}
		if err == nil && !amounttext.IsNumber(part) {
			at, err = f.chooseAmongNamesakes(c, option, at, parts)
		}
		if err != nil {
			return nil, err
		}
		parts = append(parts, at)
	}
	return parts, nil
}

// chooseAmongNamesakes settles which column a part is, if the one at first shares its name with
// others: the one right after the part before.
func (f *File) chooseAmongNamesakes(c *Columns, option message.Mention, first int, before []int) (int, error) {
	if first >= len(c.header) || !slices.Contains(c.header[first+1:], c.header[first]) {
		return first, nil
	}
	if len(before) > 0 {
		if next := before[len(before)-1] + 1; c.Name(next) == c.header[first] {
			return next, nil
		}
	}
	return 0, f.Fault(scan.ErrAmbiguous, c.HeaderLine, "%s: several columns are named %.40q; give the position of one, from 1", option, c.header[first])
}

// setEnd makes an end of one column, or of several.
func (c *Columns) setEnd(end Role, parts []int) {
	if len(parts) == 1 {
		c.At[end] = parts[0]
		return
	}
	joined := ComputedColumn{At: c.nextComputed(), name: c.joinedName(parts)}
	joined.value = func(r *expression.Row) string { return joinCells(r.Cells, parts) }
	c.Computed = append(c.Computed, joined)
	c.At[end], c.Parts[end] = joined.At, parts
}

func (c *Columns) joinedName(parts []int) string {
	names := make([]string, len(parts))
	for i, at := range parts {
		names[i] = c.Name(at)
	}
	return strings.Join(names, "+")
}

// joinOpenEnds makes the ends that are still open of several columns, where earlier files did so or
// the header is of a known layout.
func (f *File) joinOpenEnds(c *Columns) {
	if f.Exported {
		return
	}
	for end, names := range f.Graph.Hints.endParts {
		if c.At[end] >= 0 || names == nil {
			continue
		}
		if parts := positionsOf(names, c.propertyNames()); parts != nil {
			c.setEnd(Role(end), parts)
		}
	}
	if ends, found := banksAndAccounts(c.header); found && c.At[SourceRole] < 0 && c.At[TargetRole] < 0 {
		c.setEnd(SourceRole, ends[SourceRole])
		c.setEnd(TargetRole, ends[TargetRole])
	}
}

// positionsOf returns where each of the wanted names is, or nil if one is missing.
func positionsOf(wanted, names []string) (positions []int) {
	for _, name := range wanted {
		at := slices.Index(names, name)
		if at < 0 {
			return nil
		}
		positions = append(positions, at)
	}
	return positions
}

// banksAndAccounts finds the ends in the layout of IBM's data sets on money laundering, where a number
// names an account only together with its bank. pandas, Spark and others number the repeated name.
//
//	From Bank,Account,To Bank,Account
func banksAndAccounts(header []string) (ends [2][]int, found bool) {
	for at := 1; at < len(header); at++ {
		if len(header[at]) > longestUsualName || strings.TrimRight(Fold(header[at]), "0123456789") != "account" {
			continue
		}
		if end := slices.Index([]string{"frombank", "tobank"}, Fold(header[at-1])); end >= 0 {
			ends[end] = []int{at - 1, at}
		}
	}
	return ends, ends[SourceRole] != nil && ends[TargetRole] != nil
}
