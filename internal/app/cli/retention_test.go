package cli

import (
	"testing"
	"time"
)

func TestRetentionNeedsLeapsConfirmed(t *testing.T) {
	for _, c := range []struct {
		rows []int64
		now  int64
		last standing
	}{
		{[]int64{1, 2, 900}, 2, leaping},
		{[]int64{1, 2, 900, 3}, 3, current},
		{[]int64{1, 2, 900, 901}, 2, leaping},
		{[]int64{1, 2, 900, 3, 901, 4, 902}, 4, leaping},
		{[]int64{1, 2, 900, 901, 902}, 902, current},
		{[]int64{1, 2, 20, 21}, 21, current},
		{[]int64{1, 2, 20, 900}, 20, leaping},
		{[]int64{1, 20, 40, 60}, 40, leaping},
		{[]int64{900, 1}, 1, disputing},
		{[]int64{900, 1, 2}, 2, current},
		{[]int64{100, 101, 91}, 101, current},
		{[]int64{100, 101, 90}, 101, tooOld},
	} {
		r := retention{span: 10 * time.Second}
		var last standing
		for _, row := range c.rows {
			last = r.observe(time.Unix(row, 0))
		}
		if r.now.Unix() != c.now || last != c.last {
			t.Errorf("%v: clock %d and standing %d, want %d and %d", c.rows, r.now.Unix(), last, c.now, c.last)
		}
	}
}
