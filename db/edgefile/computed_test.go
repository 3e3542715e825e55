package edgefile

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db"
)

const ibm = "Timestamp,From Bank,Account,To Bank,Account,Amount Received,Receiving Currency,Amount Paid,Payment Currency\n" +
	"2022/09/01 00:03,010,8A,020,8B,1,Yen,10.00,Euro\n"

func rates(content string) Input {
	return Input{"rates", func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil }}
}

func define(definitions ...string) Options { return Options{Define: definitions} }

func TestComputedColumns(t *testing.T) {
	const paid = "from,to,amount,ccy\na,b,10.00,EUR\n"
	inEuros := func(table string) Options { return Options{Currency: "ccy", Rates: rates(table)} }
	for _, c := range []struct {
		file string
		Options
		want string // the edges, or part of the error
		kind error
	}{
		{file: "a,b,c\n1,23,x\n12,3,x\n1/,2,x\n1,/2,x\n1\\,2,x\n", Options: Options{Source: "a+b", Target: "c"}, want: `1/23>x 12/3>x 1\//2>x 1/\/2>x 1\\/2>x`},
		{file: "a b c d\n", Options: Options{Source: "1+2", Target: "3 + 4"}, want: "a/b>c/d"},
		{file: "a,b,a+b,to\n1,2,3,4\n", Options: Options{Source: "a+b"}, want: "3>4"},
		{file: "a,b,a_b,to\n1,2,3,4\n", Options: Options{Source: "a+b"}, want: "1/2>4"},
		{file: "type,id,to\n1,2,3\ntype,id,to\n", Options: Options{Source: "type+id"}, want: "1/2>3"},
		{file: "a,b,to\n1,,3\n", Options: Options{Source: "a+b"}, want: "f:2: the row has no source: b is empty", kind: ErrBadRow},
		{file: "a,b,to\n1,2,3\n", Options: Options{Source: "a+c"}, want: `"c": no such column`, kind: ErrBadOption},
		{file: "a,b\n1,2\n", Options: Options{Source: "a+b", Target: "1+2"}, want: "the same column", kind: ErrBadOption},
		{file: `{"a":{},"b":1,"to":2}`, Options: Options{Source: "a+b"}, want: "is not a name", kind: ErrBadRow},

		{file: ibm, want: "010/8A>020/8B@2022-09-01T00:03:00Z$10.00"},
		{file: strings.Replace(ibm, "Account,Amount", "Account.1,Amount", 1), Options: Options{Live: true}, want: "010/8A>020/8B@2022-09-01T00:03:00Z$10.00"},
		{file: ibm, Options: Options{Source: "To Bank+Account", Target: "From Bank+Account", Time: None}, want: "020/8B>010/8A$10.00"},
		{file: ibm, Options: Options{Source: "3", Target: "5", Time: None}, want: "8A>8B$10.00"},
		{file: ibm, Options: Options{Source: "Account+To Bank"}, want: "several columns are named", kind: ErrAmbiguous},

		{file: "from,to,Unit Price,n\na,b,1.5,3\n", Options: define("amount=unit_price*n", "big=amount>4"), want: "a>b$4.5[big:true]"},
		{file: "payer,payee\nA,b\n", Options: define("payer=lower(payer)"), want: "a>b"},
		{file: "from,to,amount\na,b,250\n", Options: define("amount=amount/100"), want: "a>b$2.5"},
		{file: "a b 3\n", Options: Options{Define: []string{"x=column_3*2"}, Time: "x"}, want: "a>b@6"},
		{file: "x,y\nA,b\n", Options: Options{Define: []string{"s=lower(x)"}, Source: "s+y", Target: "y"}, want: "a/b>b[s:a]"},
		{file: "from;to;v\na;b;1.234\na;b;2,5\n", Options: define("amount=v/1000"), want: "a>b$1.234 a>b$0.0025"},
		{file: "from;to;v\na;b;1.234\na;b;2,5\n", Options: define("amount=v"), want: "a>b$1234 a>b$2.5"},
		{file: `{"from":"a","to":"b","properties":{"n":2}}`, Options: define("m=n+1"), want: "a>b[m:3 n:2]"},
		{file: "digraph { a -> b [n=2] }", Options: define("amount=n*2"), want: "a>b$4"},
		{file: "", Options: define("x=y")},
		{file: "from;to;v\na;b;1.234\n", Options: define("amount=v*2"), want: "f:2: the number in v may have a decimal mark", kind: ErrAmbiguous},
		{file: paid, Options: define("x=cy"), want: "the names are from, to, amount, ccy", kind: ErrBadOption},
		{file: paid, Options: define("x==1"), want: "NAME=EXPR", kind: ErrBadOption},
		{file: paid, Options: define("x=1", "x=2"), want: "twice", kind: ErrBadOption},

		{file: paid + "b,a,,\n", Options: inEuros("currency,rate\nEUR,1.1750\n"), want: "a>b$11.75[amount:10.00 ccy:EUR] b>a"},
		{file: paid, Options: inEuros("EUR;1,5\n"), want: "a>b$15.00[amount:10.00 ccy:EUR]"},
		{file: paid, Options: inEuros(`{"rate":2e-1,"currency":"EUR","on":1}`), want: "a>b$2.00[amount:10.00 ccy:EUR]"},
		{file: paid, Options: inEuros("USD,1\n"), want: `f:2: the currency "EUR" in ccy has no rate`, kind: ErrBadRow},
		{file: paid + "b,a,1,\n", Options: inEuros("EUR,1\n"), want: "f:3: the amount has no currency", kind: ErrBadRow},
		{file: paid + "b,a,1e308,EUR\n", Options: inEuros("EUR,10\n"), want: "too large", kind: ErrBadRow},
		{file: paid, Options: inEuros("currency,rate\nEUR,0\n"), want: `rates:2: the rate "0" of "EUR" is not a number above zero`, kind: ErrBadFile},
		{file: paid, Options: inEuros("currency,rate\nEUR,\n"), want: "rates:2: the rate", kind: ErrBadFile},
		{file: paid, Options: inEuros("EUR,1\nEUR,2\n"), want: "2 here and 1 on line 1", kind: ErrBadFile},
		{file: paid, Options: inEuros("EUR;1,175\n"), want: "a fourth decimal", kind: ErrAmbiguous},
		{file: paid, Options: inEuros("a,b,c\nEUR,1,2\n"), want: "cannot tell the currency", kind: ErrBadFile},
		{file: paid, Options: inEuros("currency,rate\n"), want: "there are no rates", kind: ErrBadFile},
		{file: paid, Options: Options{Currency: "ccy"}, want: "Options.Rates", kind: ErrBadOption},
		{file: paid, Options: Options{Rates: rates("EUR,2\n")}, want: "a>b$20.00[amount:10.00 ccy:EUR]"},
		{file: "from,to,amount,x\na,b,1,euro\n", Options: Options{Rates: rates("EUR,1\n")}, want: "Options.Currency", kind: ErrBadOption},
		{file: "from,to,ccy\na,b,EUR\n", Options: inEuros("EUR,1\n"), want: "Options.Amount", kind: ErrBadOption},

		{file: "from,to,value,Pay Kind,x\na,b,1,k,y\n", Options: Options{KeepNamed: []string{"pay_kind", "value", "time"}}, want: "a>b$1[Pay Kind:k]"},
		{file: "from,to,k,x\na,b,1,2\n", Options: Options{KeepNamed: []string{"typo"}}, want: "a>b[k:1 x:2]"},
		{file: "from,to,k,x\na,b,1,2\n", Options: Options{KeepNamed: []string{"typo", "k"}, Live: true}, want: "a>b[k:1]"},
	} {
		got, err := read(strings.NewReader(c.file), c.Options)
		if !errors.Is(err, c.kind) || (err == nil && got != c.want) || (err != nil && !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%q with %v: got %s, %v; want %s", c.file, c.Define, got, err, c.want)
		}
	}
}

func TestAFirstRowTooLongForTheSampleIsConvertedToo(t *testing.T) {
	const header = "from,to,amount,ccy,note\n"
	file := header + "a,b,10,EUR," + strings.Repeat("x", 3_000_000) + "\n"
	like := schemaOf(t, header+"a,b,1,EUR,x\n", Options{Rates: rates("EUR,2\n")})
	for _, options := range []Options{{Rates: rates("EUR,2\n")}, {Like: &like}} {
		if got, err := read(strings.NewReader(file), options); err != nil || !strings.HasPrefix(got, "a>b$20[") {
			t.Errorf("%.30s, %v", got, err)
		}
	}
}

func schemaOf(t *testing.T, file string, options Options) db.Schema {
	t.Helper()
	reader := NewReader(options, text("f", file))
	for _, err := range reader.Edges() {
		if err != nil {
			t.Fatal(err)
		}
	}
	return reader.Schema()
}

func TestALaterFileIsComputedAsTheFirst(t *testing.T) {
	like := schemaOf(t, "bank,no,to,cents,ccy\n1,2,b,300,EUR\n", Options{
		Source: "bank+no", Define: []string{"sum=cents/100"}, Amount: "sum", Currency: "ccy", Rates: rates("EUR,2\n"),
	})
	if !slices.Equal(like.Kept, []string{"ccy", "sum"}) {
		t.Errorf("kept %q", like.Kept)
	}
	for file, want := range map[string]string{
		"ccy,cents,to,no,bank\nEUR,100,c,4,3\n": "3/4>c$2[ccy:EUR sum:1]",
		"3,4,c,100,EUR\n":                       "3/4>c$2[ccy:EUR sum:1]",
		"from,to\n3/4,c\n":                      "3/4>c",
		"bank,no,to,cents\n3,4,c,100\n":         "Options.Currency to a column, or none",
		"from,to,amount,prop:ccy,prop:cents,lcdb_kind\n3/4,c,2,EUR,100,directed\n": "3/4>c$2[ccy:EUR cents:100]",
	} {
		for _, live := range []bool{false, true} {
			got, err := read(strings.NewReader(file), Options{Like: &like, Live: live})
			if got != want && (err == nil || !strings.Contains(err.Error(), want)) {
				t.Errorf("%q: got %q, %v; want %q", file, got, err, want)
			}
		}
	}
}

func TestTooManyRatesAreNotForgottenInSilence(t *testing.T) {
	var table, notices strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&table, "coin%d,2\n", i)
	}
	const file = "from,to,amount,ccy\na,b,1,coin7\n"
	like := schemaOf(t, file, Options{Currency: "ccy", Rates: rates(table.String()), Warn: func(notice error) { notices.WriteString(notice.Error()) }})
	_, err := read(strings.NewReader(file), Options{Like: &like})
	if !strings.Contains(notices.String(), "later files need Options.Rates") || !errors.Is(err, ErrBadOption) {
		t.Errorf("%q, %v", &notices, err)
	}
}

func TestComputedChunksAreReadAsRowByRow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	file := "bank,no,to,amount,ccy\n"
	for i := range 2000 {
		file += fmt.Sprintf("%d,%d,x,%d.50,%s\n", i%7, i, i, []string{"A", "B", "C"}[random.IntN(21)/10])
	}
	options := Options{Source: "bank+no", Define: []string{"twice=amount*2"}, Currency: "ccy", Rates: rates("A,2\nB,0.3\n"), SkipBadRows: true}
	want := transcript(options, strings.NewReader(file), 200, 0, -1)
	got := transcript(options, strings.NewReader(file), 200, 4, -1)
	if !slices.Equal(got, want) || len(got) < 1800 {
		t.Errorf("%d items differ from %d", len(got), len(want))
	}
}
