package server

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// alikeNames differ only in their middles.
var alikeNames = []string{"Northern Trading Company One Holdings Limited", "Northern Trading Company Two Holdings Limited", "Northern Trading Company Six Holdings Limited"}

// loadBank stores a keyed ledger with several pages of rings. Every third account is of fraud, and the three alike
// names form a ring of their own, in another currency. One transfer has no amount.
func loadBank(tb testing.TB, d *db.DB) {
	tb.Helper()
	rng, rows := rand.New(rand.NewPCG(44, 1)), []string{"id,from,to,time,amount,token,reference", "t,0,1,1700000000,,EUR,"}
	for i := range 150 {
		rows = append(rows, fmt.Sprintf("t%d,%d,%d,%d,%d.25,EUR,invoice %d", i, rng.IntN(14)*rng.IntN(2), rng.IntN(14), 1700000000+1000*i, 1+rng.IntN(900), i))
	}
	for i, name := range alikeNames {
		rows = append(rows, fmt.Sprintf("n%d,%s,%s,%d,1234567.123456,USD,", i, name, alikeNames[(i+1)%3], 1700000000+i))
	}
	reader := edgefile.NewReader(edgefile.Options{Keep: []string{"all"}, Key: "id"}, edgefile.Stream("bank.csv", strings.NewReader(strings.Join(rows, "\n"))))
	g := must(d.LoadFrom(tb.Context(), "bank", reader, nil))
	must(0, g.CreateIndex(tb.Context(), "short", query.Query{MinLength: 2, MaxLength: 3}, &db.IndexOptions{Log: time.Hour}))
	must(0, g.Update(tb.Context(), func(tx *db.Tx) error {
		for i := range 14 {
			must(0, tx.SetVertex(db.Vertex{Name: fmt.Sprint(i), Properties: map[string]string{"fraud": fmt.Sprint(i%3 == 0), "balance": fmt.Sprint(i * i)}}))
		}
		return errors.Join(tx.Add(db.Edge{From: "13", To: "new", Key: "x", Amount: "5"}), tx.Add(db.Edge{From: "new", To: "13", Key: "y", Amount: "6"}))
	}))
}

func (p tab) lookUp(vertex string) {
	p.Helper()
	p.enter("#find-name", vertex+kb.Enter)
	p.settle()
}

// In these paths one view's state must not leak into the next.
var statePaths = map[string]func(p tab, address string){
	"the box finds a vertex, and is no rule": func(p tab, _ string) {
		p.lookUp(" x ")
		p.shows("#vertex", "x", "In: 1 transfer", "1 ring through it", "Max. length 6")
		p.shows("#total", "3 rings")
		p.click("#vertex-edges tbody button")
		p.lookUp("c")
		p.shows("#vertex-totals", "In: 1 transfer 5")
		p.await(`$("#added").hidden && document.activeElement.id === "find-name"`)
		p.expectDownload("#vertex-edges .download", "from,to,amount,time,label,memo\nc,a,7,")
		p.lookUp("nobody")
		p.shows("#vertex", "no vertex of this name")
		p.await(`$("#problem").hidden && !$("#vertex table") && $("#vertex-actions").hidden`)
		p.press(kb.Escape)
		p.await(`$("#vertex").hidden`)
	},
	"the panel follows Through": func(p tab, _ string) {
		for _, vertex := range []string{"x", "c"} {
			p.enter("[name=through]", vertex+kb.Enter)
			p.await(`$("#vertex-name").innerText === %q && document.activeElement.name === "through"`, vertex)
		}
		p.lookUp("x")
		p.shows("#vertex", "1 ring through it")
		p.click("[data-view=paths]")
		p.await(`$("[name=through]").checkVisibility() && $("[name=through]").value === "c"`)
	},
	"a statement starts anew with each vertex": func(p tab, address string) {
		p.open(address + "/?graph=dense&max_length=2&vertex=1&edges_by=-counterparty&skip=30")
		p.shows("#vertex-edges", "31 to 40 of 59 edges")
		p.click("#close-vertex")
		p.lookUp(markup)
		p.await(`$$("#vertex-edges tbody tr").length === 2`)
	},
	"a shared page has pages before it": func(p tab, address string) {
		p.open(address + "/?graph=dense&max_length=2&page=2")
		second := p.text(`$("#list").innerText`)
		p.open(address + "/?graph=dense&max_length=2&page=3&ring=4&cursor=0-0")
		p.shows("#browse", "Rings 41 to 60")
		p.click("#previous")
		p.await(`$("#list").innerText === %q && $("#stage-title").innerText.startsWith("Ring 21 ")`, second)
		p.open(address + "/?graph=dense&max_length=2&page=99")
		p.shows("#browse", "The rings end before page 99.")
		p.click("#previous")
		p.shows("#browse", "Rings 1 to 20")
	},
	"one length has no order by length": func(p tab, _ string) {
		p.choose("#graph", "dense")
		p.await(`$("#order").value === "lowest length"`)
		p.click("#lengths li:last-child button")
		p.await(`$("#order").value === "" && !location.search.includes("lowest")`)
	},
	"spaces around a value": func(p tab, _ string) {
		p.enter("[name=max_length]", " 2 ")
		p.enter("[name=avoid]", " x ")
		p.enter("[name=window]", " 1d "+kb.Enter)
		p.shows("#total", "1 ring")
	},
}

// followChanges has a writer change a graph that a page shows.
func followChanges(p tab) {
	address, d := start(p, Config{})
	g := must(d.Graph("dense"))
	must(0, g.CreateIndex(p.Context(), "pairs", query.Query{MinLength: 2, MaxLength: 2}, &db.IndexOptions{Log: time.Hour}))
	join := func(others ...string) {
		must(0, g.Update(p.Context(), func(tx *db.Tx) (err error) {
			for _, other := range others {
				err = errors.Join(err, tx.Add(db.Edge{From: "1", To: other}), tx.Add(db.Edge{From: other, To: "1"}))
			}
			return err
		}))
	}
	p.open(address + "/?graph=dense&max_length=2&min_length=2&page=2")
	p.shows("#results", "436 rings", "Rings 21 to 40")
	join("first")
	p.download("#csv")
	p.shows("#notice", "the graph has changed since this view was read")
	p.shows("#total", "436 rings")
	p.click("#refresh")
	p.shows("#results", "437 rings", "Rings 21 to 40")
	p.await(`$("#changed").hidden && $("#notice").hidden && $("#problem").hidden`)
	join("second")
	p.shows("#changed", "The graph has changed.")

	p.click("[data-view=live]")
	p.await(`$("#changed").hidden`)
	p.shows("#list li", "1 → second")
	p.click("#list li:last-child button")
	p.await(`$("#picture").textContent.includes("first")`)
	var many []string
	for i := range 60 {
		many = append(many, fmt.Sprint("later ", i))
	}
	join(many...)
	p.await(`$$("#list li").length === 50 && $("#list .rank").innerText === "62" && $("#changed").hidden`)
	p.shows("#results", "498 cycles in the index pairs", "Entry 1: came")
	p.open(p.text("location.href"))
	p.await(`$("#picture").textContent.includes("first")`)
	p.expectDownload("#json", `{"seq":13,`)
	p.click("#newest")
	must(0, g.Update(p.Context(), func(tx *db.Tx) error { must(tx.RemoveVertex("first")); return nil }))
	p.shows("#stage-title", "Entry 63: went")
	p.await(`$("#picture").textContent.includes("first") && $("#problem").hidden`)
	p.open(p.text("location.href") + "&vertex=1&added=2")
	p.await(`$$("#picture .vertex").length === 2 && $("#problem").hidden`)
	p.click("#avoid-vertex")
	p.await(`$("[name=avoid]").checkVisibility()`)

	p.open(address + "/?graph=dense&view=live&entry=3")
	must(0, g.DropIndex(p.Context(), "pairs"))
	must(0, g.CreateIndex(p.Context(), "pairs", query.Query{MinLength: 2, MaxLength: 2}, &db.IndexOptions{Log: time.Hour}))
	join("anew")
	p.shows("#workspace", "1 → anew", "The log has no such entry now.")
	must(0, d.Drop(p.Context(), "dense"))
	p.shows("#changed", "Out of touch with the graph.")
}

func followRealGraphs(p tab) {
	address, d := start(p, Config{})
	accounts := edgefile.Options{Vertices: []edgefile.Input{edgefile.File(realdata.Path(p, "amlsim-accounts.csv.gz"))}}
	must(d.LoadFrom(p.Context(), "amlsim", edgefile.NewReader(accounts, edgefile.File(realdata.Path(p, "amlsim.csv.gz"))), nil))
	must(d.LoadFrom(p.Context(), "caida", edgefile.NewReader(edgefile.Options{}, edgefile.File(realdata.Path(p, "as-caida.txt.gz"))), nil))
	p.open(address + "/?graph=amlsim")
	p.lookUp("9999")
	for range 3 {
		p.click("#vertex-edges [data-place=Next]")
	}
	p.click("#close-vertex")
	p.lookUp("280")
	p.await(`$$("#vertex-edges tbody tr").length === 4`)
	p.click("[data-view=paths]")
	p.enter("[name=from]", "9999")
	p.enter("[name=to]", "19998"+kb.Enter)
	p.shows("#total", "84 paths")
	p.lookUp("9999")
	p.shows("#vertex", "486 rings through it")

	p.open(address + "/?graph=caida&max_length=5&lowest=length")
	p.click("#lengths li:last-child button")
	p.shows("#results", "141,879,970 rings", "Rings 1 to 20")
}
