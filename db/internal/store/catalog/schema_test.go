package catalog

import (
	"testing"

	"github.com/lcdb-go/lcdb/internal/text/vocabulary"
)

func TestTheHintsOfEarlierFormatsKeepTheirMeaning(t *testing.T) {
	got := Schema{Hints: map[string]string{
		"time_kind": "open", "seen_label:b:c": "yes", "seen_label:a": "yes", "seen_currency:USD": "yes", "seen_currency:EUR": "yes",
		"seen_currency_column": "ccy", "currency": "ccy", "reverse": "1/amount", "rate:EUR": "2",
	}}
	got.takeFromHints()
	want := Schema{
		TimeKind: TimesOpen, Hints: map[string]string{"currency": "ccy", "reverse": "1/amount", "rate:EUR": "2"},
		Vocabulary: vocabulary.Values{
			Labels: []string{"a", "b:c"}, Currencies: []string{"EUR", "USD"}, CurrencyColumn: "ccy", ConvertsCurrencies: true, AmountsAreRates: true,
		},
	}
	if !got.Equal(&want) {
		t.Errorf("%+v", got)
	}
}
