package scan

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPlainCellsAreSplitAsAnyOthers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", "12", "12345", "-", ",", ",", ";", " ", "\t", `"`, "#", "{", "é", "\u00a0", "\x00"}
	for range 200_000 {
		line := ""
		for range random.IntN(12) {
			line += pieces[random.IntN(len(pieces))]
		}
		s := Splitter{Input: &Input{}, Lines: LinesOf(""), Delimiter: ",;\t \""[random.IntN(5)]}
		got := slices.Clone(s.splitPlain(line))
		if got == nil {
			continue
		}
		want, err := s.splitAny(line)
		if err != nil || !slices.Equal(got, want.Cells) {
			t.Fatalf("%q at %q: got %q, want %q, %v", line, s.Delimiter, got, want.Cells, err)
		}
	}
}
