package server

import (
	"fmt"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

const (
	wallet = "0x96fc4553a00c117c5b0bed950dd625d1c16dc894"
	coins  = `from,to,time,amount,label,memo
a,b,1700000000,315000000000000000000,wire,` + "<b>rent</b>" + `
a,b,1700000060,1234567.5,wire,
b,` + wallet + `,1700003600,2000000,wire,
` + wallet + `,a,1700090000,3000000,cash,
a,c,1700000000,5,cash,
c,a,1700000010,7,cash,
x,y,1700000000,1,cash,
y,x,1700000001,1,cash,
`
)

func loadCoins(tb testing.TB, d *db.DB) {
	tb.Helper()
	reader := edgefile.NewReader(edgefile.Options{Keep: []string{"all"}}, edgefile.Stream("coins.csv", strings.NewReader(coins)))
	must(0, must(d.LoadFrom(tb.Context(), "coins", reader, nil)).Update(tb.Context(), func(tx *db.Tx) error {
		must(0, tx.SetVertex(db.Vertex{Name: "b", Properties: map[string]string{"bank": markup}}))
		return tx.SetVertex(db.Vertex{Name: "a", Properties: map[string]string{"bank": "North"}})
	}))
}

// Each path starts on the first view of the graph of coins.
var paths = map[string]func(p tab, address string){
	"what the graph holds": func(p tab, _ string) {
		p.shows("header", "6 vertices · 8 directed edges · 2023-11-14 to 2023-11-15")
		p.click("#facts")
		p.shows("#about", "Latest 2023-11-15 23:13:20", "amount amount", "memo", "bank")
		p.click("#about section:first-child button")
		p.shows("#browse", "2 groups", "4 vertices")
	},
	"rings, best first": func(p tab, _ string) {
		p.shows("#summary", "3 rings", "2 of length 2")
		p.shows("#list li", "a → b → 0x96fc45…6dc894 ↩ smallest 2,000,000 · within 1 d 1 h · 2 choices")
		p.choose("#order", "lowest span")
		p.shows("#list li", "x → y")
		p.click("#lengths li:last-child button")
		p.shows("#browse", "Rings 1 to 1")
	},
	"a ring's timeline and choices": func(p tab, _ string) {
		p.shows(".timeline", "1 a b 315 × 10¹⁸ 2023-11-14 22:13:20 wire")
		p.await(`$$(".track").map((t) => parseInt(t.style.getPropertyValue("--at"))).join() === "0,4,100"`)
		p.click(".unfold")
		p.shows(".timeline", "memo <b>rent</b>")
		p.click("#extra button")
		p.shows("#extra", "2 choices of edges")
		p.click(".choices li:last-child button")
		p.shows("#stage", "Ring 1, choice 2", "1 a b 1,234,567.50")
	},
	"whole names and exact values": func(p tab, _ string) {
		p.await(`$(".timeline td.amount [title]").title === "315000000000000000000"`)
		p.click("#exact")
		p.shows(".timeline", wallet, "315000000000000000000 1700000000")
	},
	"every rule has a field": func(p tab, _ string) {
		for _, rule := range command.Options() {
			if rule.Name != "memory" {
				p.await(`$("#query [name=%s], #order [value^=%[1]s]")`, command.FieldName(rule.Name))
			}
		}
		p.click("#more")
		p.enter("[name=avoid_label]", "wire"+kb.Enter)
		p.shows("#results", "2 rings")
		p.await(`$("#usual [name=avoid_label]").value === "wire"`)
		p.enter("[name=through]", "0x")
		p.await(`$("#names option").value === %q`, wallet)
		p.enter("[name=through]", "a")
		p.click(".field:has([name=through]) .add")
		p.press("x" + kb.Enter)
		p.shows("#browse", "No cycle of at most 6 edges meets these conditions")
		p.await(`location.search.includes("through=a&through=x")`)
	},
	"an error shows at its place": func(p tab, _ string) {
		p.enter("[name=where]", `memo != "é😀" && amont > 1`+kb.Enter)
		p.shows("#query #problem mark", "amont")
		p.await(`document.activeElement.ariaInvalid && document.activeElement.name === "where" && getSelection() == "amont"`)
		p.enter("[name=where]", "amount > 1"+kb.Enter)
		p.shows("#total", "2 rings")
		p.await(`$("#problem").hidden`)
	},
	"a vertex": func(p tab, _ string) {
		p.click(`#picture [data-vertex="1"] rect`)
		p.shows("#vertex", "a", "bank North", "2 rings through it", "Length 3 1", "Neighbors after it 2 b 1 c 1")
		p.click("#copy-name")
		p.await(`window.copied === "a"`)
		p.click("#vertex-neighbors ol:last-of-type li:last-child button")
		p.click("#search-through")
		p.shows("#list", "c")
		p.shows("#total", "1 ring")
		p.click("#avoid-vertex")
		p.shows("#total", "2 rings")
		p.await(`$("[name=avoid]").value === "c" && $("[name=through]").value === "" && $("#vertex").hidden`)
		p.click("[data-view=vertices]")
		p.shows("#browse", "The vertices on most rings", "a North 1 0 1")
	},
	"pan, zoom and fit": func(p tab, _ string) {
		const transform = `$("#picture svg").style.transform`
		p.click("#fit")
		fitted := p.text(transform)
		for _, move := range []func(){
			func() { p.click("#zoom-in") },
			func() { p.drag(30) },
			func() { p.mouse(input.DispatchMouseEventParams{Type: "mouseWheel", DeltaX: 1, DeltaY: 100}, 0) },
			func() { p.press(kb.ArrowLeft) },
		} {
			move()
			p.await("%s !== %q", transform, fitted)
			p.text(`$("#picture").focus()`)
			p.press("0")
			p.await("%s === %q", transform, fitted)
		}
		p.click("#among")
		p.await(`$$("#picture .vertex").length === 6 && $$(".arrow.chosen").length === 3`)
	},
	"a group with its cut, in color": func(p tab, _ string) {
		p.click("[data-view=groups]")
		p.shows("#stage", "4 vertices, 5 pairs", "The cut has 2 pairs in this group", "It breaks the cycles of at most 6 edges that meet the rules")
		p.await(`$$("#picture .arrow").length === 5 && $$(".arrow.cut").length === 2`)
		p.choose("#color", "bank")
		p.shows("#legend", "<img src", "North", "none")
		p.await(`new Set($$(".vertex rect").map((r) => getComputedStyle(r).fill)).size === 3`)
	},
	"back, forward and a shared address": func(p tab, _ string) {
		p.click("#list li:nth-child(2) button")
		p.click(".timeline .from button")
		shared := p.text("location.href")
		p.text("history.go(-2)")
		p.shows("#stage-title", "Ring 1")
		p.text("history.forward()")
		p.shows("#stage-title", "Ring 2")
		p.open(shared)
		p.shows("#workspace", "Ring 2", "2 rings through it")
	},
	"downloads and the command": func(p tab, _ string) {
		folder := p.TempDir()
		must(chromedp.Call(p.chromium(), browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder}))
		for button, want := range map[string][2]string{"#csv": {"cycles.csv", "\n3,y,x,"}, "#json": {"cycles.jsonl", `"cycles":3}`}, "#svg": {"cycles.svg", wallet}} {
			p.click(button)
			for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(10 * time.Millisecond) {
				content, err := os.ReadFile(filepath.Join(folder, want[0]))
				if strings.Contains(string(content), want[1]) {
					break
				}
				if time.Now().After(deadline) {
					p.Fatalf("%s: %s, %v", want[0], content, err)
				}
			}
		}
		p.enter("[name=where]", `memo != "it's"`+kb.Enter)
		p.settle()
		p.click("#copy-command")
		p.await("window.copied === %q", `lcdb cycles 'my bank.lcdb' --graph coins -k 6 --min-length 2 --where 'memo != "it'\''s"' `+
			`--chronological --distinct --highest min-amount`)
	},
	"by keyboard": func(p tab, _ string) {
		tabTo := func(selector string) {
			for range 60 {
				if p.press(kb.Tab); p.text(fmt.Sprintf("document.activeElement.matches(%q)", selector)) == "true" {
					return
				}
			}
			p.Fatalf("Tab never reaches %s", selector)
		}
		tabTo(".entry")
		p.press(kb.ArrowDown)
		p.shows("#stage-title", "Ring 2")
		tabTo(".timeline button")
		p.press(kb.Enter)
		p.await(`document.activeElement.id === "vertex"`)
		p.press(kb.Escape)
		p.await(`$("#vertex").hidden && document.activeElement.matches(".timeline button")`)
		p.press(kb.Enter)
		p.click(".timeline .to button")
		p.press(kb.Escape)
		p.await(`$("#vertex").hidden && document.activeElement.matches(".timeline .to button")`)
	},
	"the focus outlives its control": func(p tab, address string) {
		const chosenRow = "#list [aria-current=true]"
		for _, step := range []struct{ state, control, refuge string }{
			{"graph=coins", ".chip", chosenRow},
			{"graph=coins&vertex=a", "#vertex-cycles button", "#vertex"},
			{"graph=coins&vertex=c", "#avoid-vertex", chosenRow},
			{"graph=coins&view=graph", "#about button", chosenRow},
			{"graph=dense&max_length=2&limit=30", "#next", chosenRow},
		} {
			p.open(address + "/?" + step.state)
			p.text(fmt.Sprintf("$(%q).focus()", step.control))
			p.press(kb.Enter)
			p.await("document.activeElement.matches(%q)", step.refuge)
		}
		p.open(address + "/?graph=coins&through=a")
		p.click(".field:has([name=through]) .add")
		p.press("c" + kb.Enter)
		p.shows("#total", "1 ring")
		p.await(`document.activeElement.value === "c"`)
	},
	"merged vertices and their members": func(p tab, address string) {
		p.open(address + "/?graph=coins&max_length=3&merge_by=bank&color=bank&vertex=a")
		p.shows("#legend", "North")
		p.shows("#vertex", "bank North", "2 rings through it", "merged into")
		p.click("[data-view=groups]")
		p.await(`$("#coloring").hidden && !$("#legend li")`)
	},
	"a shard, a limit and a property that is not there": func(p tab, address string) {
		p.open(address + "/?graph=dense&max_length=2&min_length=2&shard=1/2&limit=20&vertex=1")
		p.shows("#vertex", "29 rings through it", "Neighbors after it 29")
		p.await(`$("#pager").hidden`)
		p.open(address + "/?graph=coins&show=bnak")
		p.shows("#query #problem", `the vertices have no "bnak"`)
	},
	"an empty graph": func(p tab, _ string) {
		p.choose("#graph", "empty")
		p.shows("#browse", "The graph has no edges.")
	},
	"a download goes on beside other clicks": func(p tab, _ string) {
		p.text(`HTMLAnchorElement.prototype.click = function () { window.saved = this.download; }`)
		p.text(`$("#json").click(), $("[data-view=groups]").click()`)
		p.await(`window.saved === "cycles.jsonl"`)
	},
	"a connection that breaks": func(p tab, _ string) {
		p.text(`window.fetch = async () => new Response(new ReadableStream({ pull: (stream) => stream.error(new TypeError("network error")) }))`)
		for _, button := range []string{"#csv", "[data-view=groups]"} {
			p.text(`$("#problem").hidden = true`)
			p.click(button)
			p.shows("#problem", "The answer was cut off.")
		}
	},
	"narrow, wide and dark": func(p tab, address string) {
		for _, width := range []int{400, 900, 2000} {
			p.resize(width, 800)
			for _, state := range []string{"exact=true&choice=1&vertex=" + wallet, "view=groups&color=bank", "view=vertices&exact=true", "view=graph",
				"from=a&vertex=b", "view=net", "view=pack&vertex=a&added=c"} {
				p.open(address + "/?graph=coins&" + state)
				p.await(`$("#problem").hidden && document.documentElement.scrollWidth <= %d`, width)
			}
		}
		prefer := func(scheme string) {
			must(chromedp.Call(p.chromium(), emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
				Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
			}))
		}
		prefer("dark")
		defer prefer("light")
		p.await(`getComputedStyle(document.body).backgroundColor === "rgb(17, 21, 28)"`)
	},
	"markup stays text": func(p tab, address string) {
		for _, view := range []string{"", "groups", "vertices"} {
			p.open(address + "/?graph=dense&max_length=3&exact=true&view=" + view + "&" + url.Values{"through": {markup}, "vertex": {markup}}.Encode())
			p.shows("#browse", markup)
			p.shows("#vertex", markup, "1 ring through it")
			p.await(`!$("main img") && document.title !== "run"`)
		}
	},
	"pages": func(p tab, _ string) {
		p.choose("#graph", "dense")
		p.shows("#browse", "Rings 1 to 20")
		first := p.text(`$("#list").innerText`)
		p.click("#next")
		p.shows("#browse", "Rings 21 to 40")
		p.click("#previous")
		p.await(`$("#list").innerText === %q`, first)
	},
	"progress and stop": func(p tab, address string) {
		p.visit(address + "/?graph=dense&max_length=30")
		p.shows("#working", "cycles so far")
		p.shows("#browse", "Rings 1 to 20")
		p.click("#stop")
		p.shows("main", "Stopped.", "Not finished")
		p.await(`document.activeElement.matches(".entry")`)
		p.click("#list li:nth-child(2) button") // which would never settle if the count began again
		p.shows("#stage-title", "Ring 2")
		p.shows("#total", "Not finished")
	},
}

// mouse sends an event at a point of the picture, so many pixels from its corner.
func (p tab) mouse(event input.DispatchMouseEventParams, offset float64) {
	p.Helper()
	_, err := fmt.Sscan(p.text(`(({x, y}) => x + " " + y)($("#picture").getBoundingClientRect())`), &event.X, &event.Y)
	event.X, event.Y = event.X+offset+10, event.Y+offset+10
	must(0, err)
	must(chromedp.Call(p.chromium(), input.DispatchMouseEvent, event))
}

// drag moves the picture in so many small steps.
func (p tab) drag(steps int) {
	p.Helper()
	p.mouse(input.DispatchMouseEventParams{Type: "mousePressed", Button: "left", ClickCount: 1}, 0)
	for step := range steps {
		p.mouse(input.DispatchMouseEventParams{Type: "mouseMoved", Button: "left"}, float64(2*step))
	}
	p.mouse(input.DispatchMouseEventParams{Type: "mouseReleased", Button: "left", ClickCount: 1}, float64(2*steps))
}

// startForThePage serves the graphs that the paths use.
func startForThePage(t *testing.T, config Config) (address string) {
	t.Helper()
	config.Source = []string{"my bank.lcdb"}
	address, d := start(t, config)
	loadCoins(t, d)
	loadBank(t, d)
	must(d.Load(t.Context(), "empty", func(func(db.Edge, error) bool) {}))
	must(d.Load(t.Context(), "long", longRing))
	return address
}

// mainPaths are followed without LCDB_LONG too.
var mainPaths = []string{
	"rings, best first", "an account's transfers", "the box finds a vertex, and is no rule", "the saved picture is that on the screen", "markup stays text",
}

func allPaths() map[string]func(tab, string) {
	all := maps.Clone(paths)
	for _, more := range []map[string]func(tab, string){accountPaths, statePaths, resultPaths, layoutPaths} {
		maps.Copy(all, more)
	}
	return all
}

func (p tab) follow(t *testing.T, address string, names []string) {
	t.Helper()
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			p := tab{t, p.driver}
			p.resize(1400, 900)
			p.open(address + "/?graph=coins")
			p.shows("#total", "3 rings")
			p.catchCopies()
			allPaths()[name](p, address)
		})
	}
}

func TestThePageInChromium(t *testing.T) {
	p, address := openChromium(t), startForThePage(t, Config{Token: "secret"})
	p.open(address)
	p.enter("#token", "secret"+kb.Enter)
	p.shows("header", "7 vertices · 12 directed edges")
	p.text(`sessionStorage.clear()`)
	p.open(address + "/?token=secret")
	p.shows("header", "7 vertices · 12 directed edges")
	if shared := p.text(`location.href`); strings.Contains(shared, "secret") {
		t.Errorf("the address keeps the token: %s", shared)
	}
	if realdata.Effort(0, 1) == 0 {
		p.follow(t, address, mainPaths)
		return
	}
	p.follow(t, address, slices.Sorted(maps.Keys(allPaths())))
	t.Run("a graph that changes", func(t *testing.T) { followChanges(tab{t, p.driver}) })
	t.Run("a count that runs out of time", func(t *testing.T) { runOutOfTime(tab{t, p.driver}) })
	t.Run("random steps", func(t *testing.T) { wander(tab{t, p.driver}, address) })
	t.Run("AMLSim and as-caida", func(t *testing.T) { followRealGraphs(tab{t, p.driver}) })
}

func TestThePageInFirefox(t *testing.T) {
	if realdata.Effort(0, 1) == 0 {
		t.Skip("set LCDB_LONG=1 to start a second browser")
	}
	p, address := openFirefox(t), startForThePage(t, Config{})
	onlyForChromium := []string{"pan, zoom and fit", "downloads and the command", "narrow, wide and dark"}
	p.follow(t, address, slices.DeleteFunc(slices.Sorted(maps.Keys(allPaths())), func(name string) bool { return slices.Contains(onlyForChromium, name) }))
	t.Run("a graph that changes", func(t *testing.T) { followChanges(tab{t, p.driver}) })
}
