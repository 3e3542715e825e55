package timetext

import (
	"strings"
	"testing"
	"time"
)

func TestParseSpan(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"90s": 90 * time.Second, "1h30m": 90 * time.Minute, "7d": 168 * time.Hour, "1.5d": 36 * time.Hour, "2d3h": 51 * time.Hour,
		"2w": 336 * time.Hour, "0": 0, "30": 30 * time.Millisecond, "0.1": 100 * time.Microsecond, "250ms": 250 * time.Millisecond,
	} {
		if got, err := ParseSpan(text, time.Millisecond); got != want || err != nil {
			t.Errorf("%s: %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "-1", "-1h", "d", "week", "1d5", "1y", "999999d", "1h5", "."} {
		if got, err := ParseSpan(text, time.Second); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestASpanAmongDatesNeedsAUnit(t *testing.T) {
	for text, isTaken := range map[string]bool{"0": true, "0.0": true, "90s": true, "90d": true, "90": false, "0.5": false} {
		if _, err := ParseSpan(text, 0); (err == nil) != isTaken || (err != nil && !strings.Contains(err.Error(), text+"d for days")) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestASpanParsesBackFromItsText(t *testing.T) {
	for _, span := range []time.Duration{0, 1, 1500, time.Minute, 10 * time.Second, 90 * time.Minute, day, day + 1, 1<<63 - 1} {
		if got, err := ParseSpan(FormatSpan(span), 0); got != span || err != nil {
			t.Errorf("%v is written %s, and read as %v, %v", span, FormatSpan(span), got, err)
		}
	}
}
