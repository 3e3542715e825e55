package amounttext

import (
	"errors"
	"strings"
	"testing"
)

func TestAmountsAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]string{
		"5-": "-5", "$(5)": "-5", "-$5": "-5", "(5) EUR": "-5", "1\u202f000": "1000", "(1.234,50 €)": "-1234.50",
		"1,23,456.7": "123456.7", "12.5%": "0.125", "0,125": "0.125", "$-": "0", "+": "1",
	} {
		if got, err := new(Parser).Parse(text); got != want || err != nil {
			t.Errorf("%q is %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestBrokenAmountsAreRefused(t *testing.T) {
	for _, text := range []string{"--5", "5)", "(5", ")5(", "+-5", "-5-", "(-5)", "((5))", "$$5", "$5€", "1,,234.5", ",1,234.5", "1,234,.5", "$--", "1,5"} {
		if got, err := (&Parser{Decimal: '.'}).Parse(text); err == nil || !strings.Contains(err.Error(), "is not a number") {
			t.Errorf("%q is %q, %v", text, got, err)
		}
	}
}

func TestADoubtfulMarkIsLearntOrRefused(t *testing.T) {
	for sample, want := range map[string]string{"2,5": "1.234", "2.5": "1234", "1,000,000": "1234", "7": "", "5,678": ""} {
		var p Parser
		p.Learn([]string{sample})
		if got, err := p.Parse("1,234"); got != want || errors.Is(err, ErrMarkOrSeparator) != (want == "") {
			t.Errorf("beside %s, 1,234 is %q, %v; want %q", sample, got, err, want)
		}
	}
}
