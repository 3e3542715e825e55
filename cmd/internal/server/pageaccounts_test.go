package server

import (
	"fmt"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/lcdb-go/lcdb/db"
)

// expectLegible checks that so many texts of the picture are in sight, large enough and apart.
func (p tab) expectLegible(atLeast int) {
	p.Helper()
	p.await(`((texts, frame) => texts.length >= %d && texts.every((text, i) => {
		const a = text.getBoundingClientRect();
		return parseFloat(text.style.fontSize) * text.getScreenCTM().a > 10.99 &&
			a.left >= frame.left && a.right <= frame.right && a.top >= frame.top && a.bottom <= frame.bottom &&
			texts.slice(0, i).map((other) => other.getBoundingClientRect()).every((b) => a.right <= b.left || b.right <= a.left || a.bottom <= b.top + 1 || b.bottom <= a.top + 1);
	}))($$("#picture text:not(.crowded)"), $("#picture").getBoundingClientRect())`, atLeast)
}

// longRing is a ring of eleven long names, whose earliest edge leaves the fifth.
func longRing(yield func(db.Edge, error) bool) {
	name := func(i int) string { return fmt.Sprintf("0220541/8083C15%02d", i%11) }
	for i := 4; i < 15 && yield(db.Edge{From: name(i), To: name(i + 1), Amount: "12650338.17", Time: time.Unix(17e8+int64(i), 0)}, nil); {
		i++
	}
}

// These paths lead from rings to accounts, paths, netting and packing. They start as the others do.
var accountPaths = map[string]func(p tab, address string){
	"an account's transfers": func(p tab, _ string) {
		p.click(".timeline .from button")
		p.shows("#vertex", "In: 2 transfers 3,000,007", "Out: 3 transfers", "5 transfers", "from 0x96fc45…6dc894 3,000,000.00")
		p.text(`$("#vertex-edges [data-place=amount]").focus()`)
		p.press(kb.Enter)
		p.shows("#vertex-edges tbody tr", "to b 315 × 10¹⁸")
		p.press(kb.Enter)
		p.shows("#vertex-edges tbody tr", "to c 5.00")
		p.expectDownload("#vertex-edges .download", "from,to,amount,time,label,memo\na,c,5,1700000000,cash,\nc,a,7,")
		p.click("#vertex-edges tbody button")
		p.await(`$$("#picture .vertex").length === 4 && $$("#picture .arrow").length === 5 && $$(".arrow.chosen").length === 3`)
		p.open(p.text("location.href"))
		p.click("#added button:last-child")
		p.shows("#vertex", "In: 1 transfer 5")
		p.text("history.go(-2)")
		p.await(`$$("#picture .vertex").length === 3 && $("#added").hidden`)
	},
	"pages of edges": func(p tab, address string) {
		p.open(address + "/?graph=dense&max_length=2&vertex=1")
		p.shows("#vertex-edges", "1 to 10 of 59 edges")
		p.click("#vertex-edges [data-place=Next]")
		p.shows("#vertex-edges", "11 to 20 of 59 edges")
		p.await(`document.activeElement.dataset.place === "Next"`)
	},
	"an account on no ring": func(p tab, address string) {
		p.open(address + "/?graph=coins&max_length=3&min_length=3")
		p.enter("[name=through]", "x"+kb.Enter)
		p.shows("#workspace", "No cycle", "2 transfers", "Click a counterparty")
		p.click("#vertex-edges tbody button")
		p.await(`$$("#picture .vertex").length === 2 && $$("#picture .arrow").length === 2`)
	},
	"paths between two accounts": func(p tab, _ string) {
		p.click("[data-view=paths]")
		p.shows("#browse", "Say where the paths start")
		p.enter("[name=from]", "a"+kb.Enter)
		p.shows("#total", "3 paths")
		p.click("#list li:nth-child(2) button")
		p.click(".timeline tr:last-child .to button")
		p.click("#paths-to")
		p.shows("#results", "1 path", "a → b → 0x96fc45…6dc894")
		p.await(`$$("#picture .vertex").map((v) => v.getBoundingClientRect().x).every((x, i, all) => i === 0 || x > all[i - 1])`)
		p.expectDownload("#csv", "path,from,to,")
		p.click("[data-view='']")
		p.shows("#total", "3 rings")
	},
	"netting": func(p tab, _ string) {
		p.click("[data-view=net]")
		p.enter("[name=where]", "amount<1e9"+kb.Enter)
		p.shows("#results", "3,703,714.50 can be cleared of 6,234,581.50", "3 rings of debts")
		p.shows("#unused", "Not used in Netting: Max. length")
		p.shows("#list li", "clears 1,234,567.50")
		p.await(`$$(".arrow.chosen").length === 3`)
		p.expectDownload("#debts", "from,to,amount,cleared,left,")
		p.expectDownload("#csv", "ring,from,to,flow\n")
		p.click("#copy-command")
		p.await("window.copied === %q", `lcdb net 'my bank.lcdb' --graph coins --where 'amount<1e9' --rings --number=200`)
	},
	"packing": func(p tab, _ string) {
		p.click("[data-view=pack]")
		p.shows("#results", "2 rings with no vertex in common, and 5 edges in all", "No packing is better")
		p.click("#by-edge")
		p.shows("#total", "3 rings with no edge in common")
		p.await(`$$(".arrow.chosen").length >= 2`)
		p.expectDownload("#csv", "cycle,from,to,")
		p.click("#copy-command")
		p.await(`window.copied.startsWith("lcdb pack") && window.copied.endsWith(" --by-edge")`)
	},
	"the table of vertices": func(p tab, _ string) {
		p.click("[data-view=vertices]")
		p.shows("#ranking", "Vertex bank Rings Length 2 Length 3 a North 2 1 1")
		p.click("#ranking [data-place=vertex]")
		p.click("#ranking [data-place=vertex]")
		p.shows("#ranking tbody tr", "y 1 1 0")
		p.expectDownload("#csv", "vertex,bank,total,length_2,length_3\ny,,1,1,0\nx,")
	},
	"an error names labels": func(p tab, _ string) {
		p.enter("[name=min_length]", "9"+kb.Enter)
		p.shows("#problem", "“Min. length”", "“Max. length”")
		p.await(`document.activeElement.name === "min_length"`)
	},
	"a long ring is legible, and its file starts where its table does": func(p tab, address string) {
		for _, size := range [][2]int{{1280, 720}, {1440, 900}} {
			p.resize(size[0], size[1])
			p.open(address + "/?graph=long&max_length=11&chronological=true&vertex=0220541/8083C1500")
			p.expectLegible(22)
			p.await(`$(".caption.first").textContent === "first: 12,650,338.17" && $("#list li").offsetHeight < 100`)
			p.open(address + "/?graph=dense&max_length=4&min_length=4&among=true&vertex=1")
			p.expectLegible(10)
		}
		p.open(address + "/?graph=long&max_length=11&chronological=true")
		p.shows(".timeline tbody tr", "1 0220541/8083C1504")
		p.expectDownload("#csv", "cycle,from,to,time,amount,span,min_amount\n1,0220541/8083C1504,")
	},
	"groups are found once": func(p tab, _ string) {
		p.click("[data-view=groups]")
		p.click("#list li:last-child button")
		p.shows("#stage", "2 vertices, 2 pairs", "The cut has 1 pair")
		p.await(`performance.getEntriesByType("resource").filter(({ name }) => /\/(group[^./]*|cut)\?/.test(name)).length === 2`)
	},
}
