package expression

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/expr-lang/expr"
)

func TestEachFunctionGivesWhatExprsOwnDoes(t *testing.T) {
	calls := []string{
		`upper("aé")`, `lower("AÉ")`, `trim("  a b ")`, `trim("xxaxx", "x")`, `trimPrefix("abab", "ab")`, `trimPrefix("  a")`,
		`trimSuffix("abab", "ab")`, `trimSuffix("a  ")`, `join(split("a,b,,c", ","), "|")`, `join(split("a,b,c", ",", 2), "|")`,
		`join(split("aéb", ""), "|")`, `join(splitAfter("a,b", ","), "|")`, `join(splitAfter("a,b,c", ",", -1))`, `join(["a", "b"], "-")`,
		`replace("aaa", "a", "b")`, `replace("aaa", "a", "b", 2)`, `replace("aaa", "a", "b", -1)`, `replace("ab", "", "-")`,
		`indexOf("abab", "b")`, `indexOf("ab", "c")`, `indexOf("ab", "")`, `lastIndexOf("abab", "b")`, `lastIndexOf("ab", "")`,
		`hasPrefix("ab", "a")`, `hasSuffix("ab", "a")`, `abs(-2.5)`, `ceil(-1.5)`, `floor(-1.5)`, `round(2.5)`, `round(-2.5)`,
		`int(-2.7)`, `int("12")`, `float("1.5")`, `string(12)`, `string(true)`, `len("aé")`, `len([1, 2])`, `len(split("a,b", ","))`,
		`first(["a", "b"])`, `last(["a", "b"])`, `last(split("a,b", ","))`, `min(2, 1, 3)`, `max(2, 1.5)`, `max([1, 4])`, `min(3)`,
		`date("2024-05-31T10:20:30Z").YearDay()`, `duration("1h30m").Minutes()`,
	}
	for _, call := range calls {
		want, err := expr.Eval(call, nil)
		if got := evaluated(t, call); got != strings.TrimPrefix(fmt.Sprint(want), "+") || err != nil {
			t.Errorf("%s is %q, and in expr %q, %v", call, got, fmt.Sprint(want), err)
		}
	}
	for _, name := range slices.Concat(slices.Collect(maps.Keys(libraryFunctions)), slices.Collect(maps.Keys(numberFunctions)), otherFunctions) {
		if name != "log2" && !slices.ContainsFunc(calls, func(call string) bool { return strings.Contains(call, name+"(") }) {
			t.Errorf("%s is not compared", name)
		}
	}
}

func TestPositionsCountCharactersAndBlanksAreMissing(t *testing.T) {
	for text, want := range map[string]string{
		`"café/a"[:indexOf("café/a", "/")]`: "café", `lastIndexOf("é/é/a", "/")`: "3",
		`gone == ""`: "true", `"" != gone`: "false", `gone in ["", "a"]`: "true", `gone == other`: "false", `"a" == ""`: "false",
	} {
		if got := evaluated(t, text); got != want {
			t.Errorf("%s is %q, want %q", text, got, want)
		}
	}
	if _, err := Parse("x and Is Laundering == 1"); err == nil || !strings.Contains(err.Error(), "write is_laundering") {
		t.Errorf("a name with a space: %v", err)
	}
}

func evaluated(t *testing.T, text string) string {
	t.Helper()
	parsed, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	value, err := parsed.Text(&Scope{Open: true})
	if err != nil {
		t.Fatal(err)
	}
	return value(&Row{})
}
