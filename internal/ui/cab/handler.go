package cab

import (
	"bytes"
	"embed"
	"errors"
	"net/http"
	"path"
)

//go:embed web
var web embed.FS

// The system's own table of types is often wrong about scripts on Windows, and
// a browser runs no module of the wrong type.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

func (c *Cab) handler() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) { serveFile(w, r, "index.html") })
	mux.HandleFunc("GET /{file}", func(w http.ResponseWriter, r *http.Request) { serveFile(w, r, r.PathValue("file")) })
	mux.Handle("GET /frames", c.withTrain(c.serveFrames))
	mux.Handle("GET /report", c.withTrain(serveReport))
	mux.Handle("POST /driver", c.withTrain(c.command(c.sendDriver)))
	mux.Handle("POST /train", c.withTrain(c.command(c.sendTrain)))
	mux.Handle("POST /simulator", c.withTrain(c.command(controlSimulator)))
	return mux
}

type trainHandler func(http.ResponseWriter, *http.Request, *relay)

func (c *Cab) withTrain(next trainHandler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch train, err := c.relay(r.URL.Query().Get("train")); {
		case errors.Is(err, errFull):
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
		case err != nil:
			http.Error(w, "Name a train with ?train=ID: "+err.Error(), http.StatusBadRequest)
		default:
			next(w, r, train)
		}
	})
}

func serveFile(w http.ResponseWriter, r *http.Request, name string) {
	data, err := web.ReadFile("web/" + name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	respond(w, contentTypes[path.Ext(name)], data)
}

func serveReport(w http.ResponseWriter, _ *http.Request, train *relay) {
	report := train.report()
	if report == nil {
		http.Error(w, "Train "+train.trainID+" has made no run yet.", http.StatusNotFound)
		return
	}
	var page bytes.Buffer
	if err := report.WriteHTML(&page); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	// The report carries its own policy, for its inline script and style.
	w.Header().Set("Content-Security-Policy", "frame-ancestors 'none'")
	respond(w, contentTypes[".html"], page.Bytes())
}

func respond(w http.ResponseWriter, contentType string, body []byte) {
	w.Header().Set("Content-Type", contentType)
	// A browser that has gone cannot be told so.
	_, _ = w.Write(body)
}
