package timetext

import "time"

// KindHint names the hint in a graph's schema that overrules what its columns imply of its times.
// Without the hint, a column of times and no unit mean dates, and no column means no times yet.
const KindHint = "time_kind"

// The values of [KindHint].
const (
	KindOpen  = "open"  // there is a column of times, but it has had no value
	KindDates = "dates" // the times are dates, even if no column held them
)

// Undecided reports whether a schema leaves open if times are dates or numbers.
func Undecided(unit time.Duration, columns, hints map[string]string) bool {
	kind := hints[KindHint]
	return unit == 0 && kind != KindDates && (columns["time"] == "" || kind == KindOpen)
}
