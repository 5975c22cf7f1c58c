package report

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"regexp"
	"strings"
	"sync"
)

//go:embed page
var pageFiles embed.FS

// scripts are in the order that they run.
var scripts = []string{"journey.js", "svg.js", "signals.js", "bands.js", "chart.js", "map.js", "viewer.js", "main.js"}

// moduleSyntax is what ties the scripts together for the type checker. One file
// cannot hold several modules, so the page gets them as one, without it.
var moduleSyntax = regexp.MustCompile(`(?m)^import .*;\n|^export `)

// numberGap is a space within a figure, or before its unit.
var numberGap = regexp.MustCompile(`\d( \d{3})* (m|km/h|s|min)\b`)

// prose keeps a figure such as "3 100 m" on one line.
func prose(s string) string {
	return numberGap.ReplaceAllStringFunc(s, func(figure string) string { return strings.ReplaceAll(figure, " ", "\u00a0") })
}

// shell is what every report's page has in common.
type shell struct {
	template *template.Template
	Style    template.CSS
	Script   template.JS
	// Policy allows that style and that script, and nothing else at all.
	Policy string
}

var loadShell = sync.OnceValue(func() shell {
	var script strings.Builder
	for _, name := range scripts {
		script.WriteString(moduleSyntax.ReplaceAllString(pageFile(name), ""))
	}
	style := pageFile("report.css")
	return shell{
		template: template.Must(template.New("report").Funcs(template.FuncMap{"prose": prose}).Parse(pageFile("report.html"))),
		Style:    template.CSS(style),          // Our own embedded file.
		Script:   template.JS(script.String()), // Our own embedded files.
		Policy: fmt.Sprintf("default-src 'none'; style-src %s; script-src %s; img-src data:; base-uri 'none'; form-action 'none'",
			policyHash(style), policyHash(script.String())),
	}
})

// pageFile returns an embedded file with the line ends that a browser would
// give it, so that its hash holds however it was checked out.
func pageFile(name string) string {
	content, err := pageFiles.ReadFile("page/" + name)
	if err != nil {
		panic(err)
	}
	return strings.ReplaceAll(string(content), "\r\n", "\n")
}

func policyHash(content string) string {
	sum := sha256.Sum256([]byte(content))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// WriteHTML writes the full report as one page that needs no network. The page
// carries its own content security policy.
func (r *Report) WriteHTML(w io.Writer) error {
	s := loadShell()
	buffered := bufio.NewWriter(w)
	err := s.template.Execute(buffered, struct {
		Shell shell
		*document
	}{s, r.document()})
	return cmp.Or(buffered.Flush(), err)
}
