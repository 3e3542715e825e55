package edgefile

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
		s := splitter{file: &source{}, lines: linesOf(""), delimiter: ",;\t \""[random.IntN(5)]}
		got := slices.Clone(s.splitPlain(line))
		if got == nil {
			continue
		}
		want, err := s.splitAny(line)
		if err != nil || !slices.Equal(got, want.cells) {
			t.Fatalf("%q at %q: got %q, want %q, %v", line, s.delimiter, got, want.cells, err)
		}
	}
}
