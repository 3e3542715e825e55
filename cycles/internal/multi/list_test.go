package multi

import (
	"fmt"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

func serialsOf(cycle []Link) string {
	var serials []int64
	for _, l := range cycle {
		serials = append(serials, l.Serial)
	}
	slices.Sort(serials)
	return fmt.Sprint(serials)
}

func listSerials(t *testing.T, source LinkSource, search LinkSearch) (found []string) {
	t.Helper()
	err := ListLinks(t.Context(), source, search, func(cycle []Link) bool {
		found = append(found, serialsOf(cycle))
		for i, l := range cycle {
			if !search.Hold(cycle) || l.To != cycle[(i+1)%len(cycle)].From {
				t.Fatalf("%v breaks the rules", cycle)
			}
		}
		return true
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// The choices of one ring fill many chunks, which must come in order and must stop when asked to.
func TestARingWithManyChoicesIsStreamed(t *testing.T) {
	var links []Link
	for i := range 4 * 3 * 30 {
		ring, step := uint32(i%4), uint32(i/4%3)
		links = append(links, Link{From: 3*ring + step, To: 3*ring + (step+1)%3, Serial: int64(i)})
	}
	g := NewMultigraph(12, links, false)
	for _, method := range []schedule.Method{schedule.FromPivots, schedule.AmongPlainRings} {
		one := listSerials(t, g, LinkSearch{Search: simple.Search{MaxLength: 3, Threads: 1, Tuning: schedule.Tuning{Force: method}}})
		if several := listSerials(t, g, LinkSearch{Search: simple.Search{MaxLength: 3, Threads: 4, Tuning: schedule.Tuning{Force: method}}}); len(one) != 4*30*30*30 || !slices.Equal(one, several) {
			t.Errorf("%d choices on one thread, and %d or another order on several", len(one), len(several))
		}
		seen := 0
		err := ListLinks(t.Context(), g, LinkSearch{Search: simple.Search{MaxLength: 3, Threads: 4, Tuning: schedule.Tuning{Force: method}}}, func([]Link) bool { seen++; return seen < 9000 })
		if err != nil || seen != 9000 {
			t.Errorf("%d choices came, %v", seen, err)
		}
	}
}
