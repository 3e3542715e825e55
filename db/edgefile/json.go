package edgefile

import (
	"maps"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/textual"
)

// AppendJSON appends an edge as a JSON object with the members from and to, and time, amount, label
// and properties if it has them. timeUnit is that of the graph.
func AppendJSON(dst []byte, e db.Edge, timeUnit time.Duration) []byte {
	dst = textual.AppendJSON(append(dst, `{"from":`...), e.From)
	dst = textual.AppendJSON(append(dst, `,"to":`...), e.To)
	if when := FormatTime(e.Time, timeUnit); when != "" && timeUnit == 0 {
		dst = textual.AppendJSON(append(dst, `,"time":`...), when)
	} else if when != "" {
		dst = append(append(dst, `,"time":`...), when...)
	}
	if e.Amount != "" {
		dst = textual.AppendJSONNumber(append(dst, `,"amount":`...), e.Amount)
	}
	if e.Label != "" {
		dst = textual.AppendJSON(append(dst, `,"label":`...), e.Label)
	}
	if len(e.Properties) > 0 {
		dst = append(dst, `,"properties":{`...)
		for _, name := range slices.Sorted(maps.Keys(e.Properties)) {
			dst = append(textual.AppendJSON(append(textual.AppendJSON(dst, name), ':'), e.Properties[name]), ',')
		}
		dst[len(dst)-1] = '}'
	}
	return append(dst, '}')
}
