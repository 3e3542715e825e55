package bridge

import "testing"

func TestInKeywords(t *testing.T) {
	for text, want := range map[string]string{
		"pass --repeats skip if so, or --repeats keep":     `pass repeats="skip" if so, or repeats="keep"`,
		"load with --key COL, or --keep all":               `load with key=COL, or keep="all"`,
		"--min-length is above -k and --from":              "min_length is above k and from_",
		`no vertex "--repeats skip"`:                       `no vertex "--repeats skip"`,
		"pass --missing-names - if so, or --real-names NA": `pass missing_names="-" if so, or real_names="NA"`,
		`pass --real-names '\N' or --real-names all; no`:   `pass real_names="\\N" or real_names="all"; no`,
		"pass --source 2, or --time-unit s":                `pass source=2, or time_unit="s"`,
	} {
		if got := InKeywords(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
