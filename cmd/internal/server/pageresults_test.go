package server

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/lcdb-go/lcdb/db"
)

// expectPictureSaved draws the saved file by itself, and compares each shape's looks and each text with those on the screen.
func (p tab) expectPictureSaved(legend ...string) {
	p.Helper()
	p.download("#svg")
	p.text(`window.apart = document.body.appendChild(document.createElement("div")).attachShadow({ mode: "open" }),
		apart.append(new DOMParser().parseFromString(saved, "image/svg+xml").documentElement)`)
	const looks = `[...%s.querySelectorAll(":is(.vertex, .arrow) :is(rect, path, text), .caption")].map((shape) => [shape.textContent,
		...["fill", "stroke", "strokeDasharray", "fontWeight", "visibility", "strokeOpacity"].map((name) => getComputedStyle(shape)[name])].join(" ")).join("\n")`
	if got, want := p.text(strings.Replace(looks, "%s", "apart", 1)), p.text(strings.Replace(looks, "%s", `$("#picture")`, 1)); got != want || !strings.Contains(want, "rgb(") {
		p.Errorf("the file has\n%s\nand the screen\n%s", got, want)
	}
	p.await(`[...apart.querySelectorAll(".legend text")].map((text) => text.textContent).join() === %q`, strings.Join(legend, ","))
}

// In these paths, what is shown, said and saved must agree.
var resultPaths = map[string]func(p tab, address string){
	"the saved picture is that on the screen": func(p tab, address string) {
		p.open(address + "/?graph=bank&color=fraud&among=true&ring=5")
		p.await(`$(".caption.first").textContent.startsWith("first: ") && $(".arrow:not(.chosen)")`)
		p.expectPictureSaved("fraud", "false", "true", "none")
		p.open(address + "/?graph=coins&view=groups")
		p.await(`$(".arrow.cut")`)
		p.expectPictureSaved("Dashed: the cut")
	},
	"a cut can be taken away": func(p tab, _ string) {
		p.click("[data-view=groups]")
		cut := p.download("#cut")
		p.await(`%q.split("\n").length === 5 && $$("#detail tbody tr").every((row) => %[1]q.includes([...row.cells].slice(0, 2).map((cell) =>
			cell.querySelector("bdi").dataset.whole ?? cell.innerText).join()))`, cut)
		p.click("#copy-command")
		p.await(`/^lcdb groups (.*)\nlcdb cut \1$/.test(window.copied)`)
	},
	"a value has one color": func(p tab, address string) {
		colors := map[string]string{}
		for _, state := range []string{"through=3&max_length=1&vertex=3", "through=1&max_length=1&vertex=1", "page=2&among=true", "view=groups"} {
			for _, property := range []string{"fraud", "balance"} {
				p.open(address + "/?graph=bank&color=" + property + "&" + state)
				shown := p.text(`[...$$("#picture .vertex").map((v) => v.firstChild.textContent + "=" + getComputedStyle(v.querySelector("rect")).fill),
					"legend=" + $("#legend").textContent].join("|")`)
				for pair := range strings.SplitSeq(shown, "|") {
					vertex, color, _ := strings.Cut(pair, "=")
					if known := colors[property+vertex]; known != "" && known != color {
						p.Errorf("%s of %s is %s at %s, and was %s", property, vertex, color, state, known)
					}
					colors[property+vertex] = color
				}
			}
		}
		if colors["fraud3"] == colors["fraud1"] || colors["balance1"] == colors["balance3"] || len(colors) < 20 {
			p.Errorf("%v", colors)
		}
	},
	"netting keeps its notices, its currencies and its numbers": func(p tab, address string) {
		p.open(address + "/?graph=bank")
		p.click("[data-view=net]")
		p.shows("#notice", "left out for having no amount: 1 edge")
		p.shows("#summary", "Debts clear in 2 of 2 values of token", "USD: 3,703,701.37 of 3,703,701.37")
		p.await(`$$("#list .entry").length > 9 && $$("#list .entry").every((entry, i) => {
			const flow = entry.querySelector("small .number > span");
			return %q.split("\n").find((line) => line.startsWith(i + 1 + ",")).split(",").map(Number).includes(Number(flow.dataset.whole ?? flow.innerText));
		})`, p.download("#csv"))
		p.click("[data-view='']")
		p.await(`$("#notice").hidden && $("[name=same]").value === ""`)
	},
	"a download outlasts a search": func(p tab, _ string) {
		p.catchFiles()
		p.text(`window.fetch = ((fetch) => async (path, options) => {
			if (path.includes("format=csv")) await new Promise((resolve) => { window.release = resolve; });
			return fetch(path, options);
		})(fetch)`)
		p.pointAt("#csv")
		p.enter("[name=max_length]", "2"+kb.Enter)
		p.shows("#total", "2 rings")
		p.text(`release()`)
		p.await(`saved.includes("\n3,")`)
	},
}

func runOutOfTime(p tab) {
	address, _ := start(p, Config{MaxTime: 500 * time.Millisecond})
	p.open(address + "/?graph=dense&max_length=30&vertex=1")
	p.await(`/^At least [1-9][\d,]+ rings \(the count ran out of time\)$/.test($("#total").innerText)`)
	p.await(`/^(At least [1-9].*|An unknown number of rings) through it \(the count ran out/.test($("#vertex-cycles h3").innerText)`)
	p.await(`$$("#lengths b, #vertex-cycles .bar span:last-child").every((figure) => figure.innerText.startsWith("at least "))`)
	p.text(`window.fetch = ((fetch) => (path, options) =>
		path.includes("/count?") ? Promise.resolve(new Response('{"total":0,"by_length":{},"complete":false}\n')) : fetch(path, options))(fetch)`)
	p.click("#query .primary")
	p.shows("#total", "At least 21 rings")
}

func TestAPackingThatRunsOutOfTimeIsWholeAndSaysSo(t *testing.T) {
	address, d := start(t, Config{})
	rng := rand.New(rand.NewPCG(4, 5))
	must(d.Load(t.Context(), "hard", func(yield func(db.Edge, error) bool) {
		for i := 0; i < 9000 && yield(db.Edge{From: fmt.Sprint(rng.IntN(900)), To: fmt.Sprint(rng.IntN(900))}, nil); {
			i++
		}
	}))
	const pack = "GET /api/graphs/hard/pack?k=4&effort=1000000&timeout=1s"
	expect(t, address, pack+"&format=csv", 200, "cycle,from,to\n1,")
	expect(t, address, pack+"&progress", 200, `"notice":"the time ran out`)
}
