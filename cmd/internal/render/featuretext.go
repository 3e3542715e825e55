package render

import (
	"strconv"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// AppendFeatureText appends a row for people, as in "a -> b: 3 cycles (1 of length 2, 2 of length 4)".
func AppendFeatureText(dst []byte, f *db.Feature) []byte {
	dst = append(textual.AppendName(dst, f.From), " -> "...)
	dst = append(textual.AppendName(dst, f.To), ": "...)
	dst = append(strconv.AppendUint(dst, f.Cycles, 10), " cycle"...)
	if f.Cycles != 1 {
		dst = append(dst, 's')
	}
	separator := " ("
	for length, n := range f.ByLength {
		if n > 0 {
			dst = append(strconv.AppendUint(append(dst, separator...), n, 10), " of length "...)
			dst, separator = strconv.AppendInt(dst, int64(length), 10), ", "
		}
	}
	if f.Cycles > 0 {
		dst = append(dst, ')')
	}
	return append(dst, '\n')
}
