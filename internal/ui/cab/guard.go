package cab

import (
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A token must be too long to guess, and must survive an address bar and a cookie unchanged.
var validToken = regexp.MustCompile(`^[A-Za-z0-9._~-]{16,256}$`)

// guard decides who may use the cab. Whoever can reach it can release a
// brake, and so can any web page that the driver has open, unless it is stopped here.
type guard struct {
	loopback bool
	// names are the host names that are this machine's own. Any other may be an
	// attacker's, made to resolve to our address (DNS rebinding).
	names []string
	// token is empty only on loopback.
	token string
	// cookie has the port in it, because a host's ports share their cookies.
	cookie string
}

// newGuard guards a listener that was asked for as host and bound to address.
func newGuard(host string, address netip.AddrPort, token string) (*guard, error) {
	if token != "" && !validToken.MatchString(token) {
		return nil, fmt.Errorf("the token must be 16 to 256 letters, digits or any of %q", "._~-")
	}
	g := &guard{
		loopback: address.Addr().IsLoopback(),
		names:    []string{"localhost", strings.ToLower(host)},
		token:    token,
		cookie:   "vialibera-" + strconv.Itoa(int(address.Port())),
	}
	if g.loopback {
		return g, nil
	}
	if g.token == "" {
		g.token = rand.Text()
	}
	if machine, err := os.Hostname(); err == nil {
		g.names = append(g.names, strings.ToLower(machine), strings.ToLower(machine)+".local")
	}
	return g, nil
}

func (g *guard) wrap(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Cache-Control", "no-store")
		header.Set("Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		switch {
		case !g.ownHost(r.Host):
			http.Error(w, "This host name is not the cab's. Open the address that onboard printed.", http.StatusForbidden)
		case foreign(r):
			http.Error(w, "The cab takes no requests from other sites.", http.StatusForbidden)
		case g.token != "" && opensPage(r) && g.isToken(r.URL.Query().Get("token")):
			g.signIn(w, r)
		case g.token != "" && !g.signedIn(r):
			header.Set("WWW-Authenticate", "Bearer")
			http.Error(w, "The cab needs its token. Open the whole address that onboard printed.", http.StatusUnauthorized)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// ownHost leaves the port alone, which a tunnel or a container may change.
func (g *guard) ownHost(hostPort string) bool {
	host, _, err := net.SplitHostPort(hostPort)
	if err != nil {
		host = strings.Trim(hostPort, "[]")
	}
	if address, err := netip.ParseAddr(host); err == nil {
		return address.IsLoopback() || !g.loopback
	}
	return host != "" && slices.Contains(g.names, strings.ToLower(host))
}

// foreign reports whether a browser sent the request for another origin. A
// link to the page is allowed. http.CrossOriginProtection would let every GET
// through, and with it a site that takes up all the viewers' places.
func foreign(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" {
		if u, err := url.Parse(origin); err != nil || !strings.EqualFold(u.Host, r.Host) {
			return true
		}
	}
	site := r.Header.Get("Sec-Fetch-Site")
	return site != "" && site != "same-origin" && site != "none" && !opensPage(r)
}

func opensPage(r *http.Request) bool { return r.Method == http.MethodGet && r.URL.Path == "/" }

// signIn moves the token from the address, where it would be seen and bookmarked, to a cookie.
func (g *guard) signIn(w http.ResponseWriter, r *http.Request) {
	// The cookie cannot be Secure, as the cab serves plain HTTP. Strict would
	// withhold it from a browser that followed a link here.
	http.SetCookie(w, &http.Cookie{Name: g.cookie, Value: g.token, Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode})
	query := r.URL.Query()
	query.Del("token")
	http.Redirect(w, r, (&url.URL{Path: "/", RawQuery: query.Encode()}).String(), http.StatusSeeOther)
}

func (g *guard) signedIn(r *http.Request) bool {
	if bearer, ok := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "); ok {
		return g.isToken(bearer)
	}
	cookie, err := r.Cookie(g.cookie)
	return err == nil && g.isToken(cookie.Value)
}

func (g *guard) isToken(offered string) bool {
	return subtle.ConstantTimeCompare([]byte(offered), []byte(g.token)) == 1
}
