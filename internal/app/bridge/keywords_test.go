package bridge

import "testing"

func TestInKeywords(t *testing.T) {
	for text, want := range map[string]string{
		"pass --repeats skip if so, or --repeats keep": `pass repeats="skip" if so, or repeats="keep"`,
		"load with --key COL, or --keep all":           `load with key=COL, or keep="all"`,
		"--min-length is above -k and --from":          "min_length is above k and from_",
		`no vertex "--repeats skip"`:                   `no vertex "--repeats skip"`,
	} {
		if got := InKeywords(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
