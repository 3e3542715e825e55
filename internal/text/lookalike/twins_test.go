package lookalike

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTwins(t *testing.T) {
	for pair, want := range map[[2]string]Difference{
		{"Acme Ltd", "Acme\u00a0Ltd"}: Spaces, {"a b", "a  b"}: Spaces, {"a", "a "}: Spaces, {"ab", "a\u200bb"}: Spaces,
		{"Jos\u00e9", "Jose\u0301"}: UnicodeForm, {"1", "\uff11"}: UnicodeForm,
		{"0xAb", "0xaB"}: LetterCase, {"\u00c9", "\u00e9"}: LetterCase, {"A b", "a  b"}: LetterCase,
		{"2.0", "2"}: PointZero, {"-2", "-2.00"}: PointZero, {"007", "7"}: LeadingZeros, {"0", "00"}: LeadingZeros, {"07", "7.0"}: LeadingZeros,
		{"v1", "v1.0"}: Differences, {"1.1", "1.10"}: Differences, {"ab", "a b"}: Differences, {"0x1", "x1"}: Differences, {"10", "1"}: Differences,
	} {
		var wanted [Differences]Twins
		if want < Differences {
			wanted[want] = Twins{Pairs: 1, Example: pair}
		}
		if got := FindTwins([]string{"Other", pair[0], "x", pair[1]}, nil); got != wanted {
			t.Errorf("%q: %+v", pair, got)
		}
	}
}

func TestQuickFormsAgreeWithThePlainOne(t *testing.T) {
	random, pieces := rand.New(rand.NewPCG(1, 2)), []string{"0", "7", ".0", "a", "A", " ", "\t", "\u00a0", "\u00e9", "e\u0301", "-"}
	names := map[string]bool{}
	for range 20000 {
		name := ""
		for range 1 + random.IntN(5) {
			name += pieces[random.IntN(len(pieces))]
		}
		names[name] = true
		if want := plainForm(name); string(appendPlainForm(nil, name)) != want || (isPlain(name) && name != want) {
			t.Fatalf("%q has the form %q", name, want)
		}
	}
	forms := map[string]bool{}
	for name := range names {
		forms[plainForm(name)] = true
	}
	pairs := 0
	for _, twins := range FindTwins(slices.Sorted(maps.Keys(names)), nil) {
		pairs += twins.Pairs
	}
	if pairs != len(names)-len(forms) {
		t.Errorf("%d pairs among %d names with %d forms", pairs, len(names), len(forms))
	}
}

func TestIsNear(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"wire", "WIRE"}: true, {"wire", "wrie"}: true, {"cash out", "CASH_OUT"}: true, {"imports", "import"}: true,
		{"wire", "card"}: false, {"a", "b"}: false, {"type1", "type2"}: false, {"CASH_IN", "CASH_OUT"}: false,
	} {
		if IsNear(pair[0], pair[1]) != want {
			t.Errorf("%q: want %v", pair, want)
		}
	}
}

func TestEditDistance(t *testing.T) {
	for words, want := range map[[2]string]int{{"alice", "alice"}: 0, {"alice", "ailce"}: 1, {"alice", "alic"}: 1, {"", "ab"}: 2, {"bob", "rod"}: 2} {
		if got := EditDistance(words[0], words[1]); got != want {
			t.Errorf("%q: %d, want %d", words, got, want)
		}
	}
}
