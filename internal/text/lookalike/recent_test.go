package lookalike

import (
	"strconv"
	"strings"
	"testing"
)

func TestRecentNamesAreBounded(t *testing.T) {
	var r Recent
	r.Meet("Rare")
	long := strings.Repeat("x", 16<<10)
	for i := range 3 * generationSize / (2 * len(long)) {
		r.Meet("Usual")
		r.Meet(long + strconv.Itoa(i))
	}
	if pair, difference, _ := r.Meet("usual"); pair != [2]string{"Usual", "usual"} || difference != LetterCase {
		t.Errorf("got %q with difference %d", pair, difference)
	}
	for _, name := range []string{"usual", "Usual", "rare"} {
		if pair, _, found := r.Meet(name); found {
			t.Errorf("got %q, which was told already or should be forgotten", pair)
		}
	}
}
