// Package readtest shows edges as short texts, for the tests of the readers.
package readtest

import (
	"fmt"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// Show writes an edge as from>to@time$amount:label[properties].
func Show(e db.Edge, unit time.Duration) string {
	text := e.From + ">" + e.To
	for _, part := range [][2]string{{"@", timetext.Format(e.Time, unit)}, {"$", e.Amount}, {":", e.Label}} {
		if part[1] != "" {
			text += part[0] + part[1]
		}
	}
	if e.Properties != nil {
		text += strings.TrimPrefix(fmt.Sprint(e.Properties), "map")
	}
	return text
}
