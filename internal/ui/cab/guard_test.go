package cab

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const testToken = "0123456789abcdef"

// knock sends one request through a guard, to a handler that answers 204.
func knock(g *guard, method, target, host string, header ...string) *httptest.ResponseRecorder {
	r := httptest.NewRequest(method, target, nil)
	r.Host = host
	for i := 0; i < len(header); i += 2 {
		r.Header.Set(header[i], header[i+1])
	}
	w := httptest.NewRecorder()
	g.wrap(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNoContent) })).ServeHTTP(w, r)
	return w
}

func guardOf(t *testing.T, host, address, token string) *guard {
	t.Helper()
	g, err := newGuard(host, netip.MustParseAddrPort(address), token)
	require.NoError(t, err)
	return g
}

func TestLoopbackRefusesForeignHosts(t *testing.T) {
	g := guardOf(t, "127.0.0.1", "127.0.0.1:8080", "")
	for _, host := range []string{"127.0.0.1:8080", "localhost:8080", "LocalHost", "[::1]:8080", "[::1]", "127.0.0.1:9000"} {
		assert.Equal(t, http.StatusNoContent, knock(g, "GET", "/", host).Code, host)
	}
	for _, host := range []string{"other.example:8080", "localhost.other.example", "127.0.0.1.other.example:8080", "192.0.2.7:8080", "0.0.0.0:8080", ""} {
		assert.Equal(t, http.StatusForbidden, knock(g, "GET", "/", host).Code, host)
	}
}

func TestOtherOriginsAreRefused(t *testing.T) {
	g := guardOf(t, "127.0.0.1", "127.0.0.1:8080", "")
	for _, c := range []struct {
		name, method, target string
		header               []string
		want                 int
	}{
		{"own page", "POST", "/driver", []string{"Origin", "http://127.0.0.1:8080", "Sec-Fetch-Site", "same-origin"}, http.StatusNoContent},
		{"a script", "POST", "/driver", nil, http.StatusNoContent},
		{"a link to the page", "GET", "/", []string{"Sec-Fetch-Site", "cross-site"}, http.StatusNoContent},
		{"another site", "POST", "/driver", []string{"Origin", "http://other.example"}, http.StatusForbidden},
		{"another port", "POST", "/driver", []string{"Origin", "http://127.0.0.1:3000"}, http.StatusForbidden},
		{"a sandboxed frame", "POST", "/driver", []string{"Origin", "null"}, http.StatusForbidden},
		{"no origin named", "POST", "/driver", []string{"Sec-Fetch-Site", "same-site"}, http.StatusForbidden},
		{"an embedded stream", "GET", "/frames", []string{"Sec-Fetch-Site", "cross-site"}, http.StatusForbidden},
	} {
		w := knock(g, c.method, c.target, "127.0.0.1:8080", c.header...)
		assert.Equal(t, c.want, w.Code, c.name)
		assert.Contains(t, w.Header().Get("Content-Security-Policy"), "frame-ancestors 'none'", c.name)
	}
}

func TestOtherAddressesNeedAToken(t *testing.T) {
	const host = "192.0.2.7:8080"
	g := guardOf(t, "desk.example", host, "")
	require.GreaterOrEqual(t, len(g.token), 16, "one is made up")
	assert.NotEqual(t, g.token, guardOf(t, "", "0.0.0.0:8080", "").token)

	for _, target := range []string{"/", "/frames", "/report", "/main.js", "/?token=" + testToken, "/frames?token=" + g.token} {
		assert.Equal(t, http.StatusUnauthorized, knock(g, "GET", target, host).Code, target)
	}
	assert.Equal(t, http.StatusUnauthorized, knock(g, "GET", "/", "127.0.0.1:8080").Code, "naming loopback does not help")
	assert.Equal(t, http.StatusUnauthorized, knock(g, "POST", "/driver", host, "Authorization", "Bearer "+testToken).Code)
	assert.Equal(t, http.StatusUnauthorized, knock(g, "POST", "/driver", host, "Cookie", "vialibera-8080=").Code)
	assert.Equal(t, http.StatusNoContent, knock(g, "POST", "/driver", "desk.example:8080", "Authorization", "Bearer "+g.token).Code)
	assert.Equal(t, http.StatusForbidden, knock(g, "POST", "/driver", "other.example:8080", "Authorization", "Bearer "+g.token).Code)
}

func TestTokenMovesFromAddressToCookie(t *testing.T) {
	const host = "127.0.0.1:8080"
	g := guardOf(t, "127.0.0.1", host, testToken)
	assert.Equal(t, http.StatusUnauthorized, knock(g, "GET", "/", host).Code, "a token that is given holds on loopback too")

	w := knock(g, "GET", "/?train=R1&token="+testToken, host)
	assert.Equal(t, http.StatusSeeOther, w.Code)
	assert.Equal(t, "/?train=R1", w.Header().Get("Location"))
	cookie, err := http.ParseSetCookie(w.Header().Get("Set-Cookie"))
	require.NoError(t, err)
	assert.True(t, cookie.HttpOnly)

	signedIn := cookie.Name + "=" + cookie.Value
	assert.Equal(t, http.StatusNoContent, knock(g, "POST", "/driver", host, "Cookie", signedIn).Code)
	assert.Equal(t, http.StatusForbidden, knock(g, "POST", "/driver", host, "Cookie", signedIn, "Origin", "http://127.0.0.1:3000").Code)
}

func TestListenBindsLoopbackWithoutAHost(t *testing.T) {
	for _, address := range []string{":0", "0"} {
		l, err := Listen(t.Context(), address, "")
		require.NoError(t, err)
		assert.True(t, l.address().IP.IsLoopback())
		require.Len(t, l.URLs(), 1)
		u, err := url.Parse(l.URLs()[0])
		require.NoError(t, err)
		assert.Equal(t, l.address().String(), u.Host)
		assert.Empty(t, u.RawQuery)
		l.Close()
	}
}

func TestListenSaysWhatIsWrong(t *testing.T) {
	for _, address := range []string{"localhost", "127.0.0.1:99999", "http://127.0.0.1:8080", "127.0.0.1:"} {
		_, err := Listen(t.Context(), address, "")
		require.ErrorContains(t, err, "give HOST:PORT", address)
	}
	for _, token := range []string{"short", "long enough, but with spaces"} {
		_, err := Listen(t.Context(), ":0", token)
		require.ErrorContains(t, err, "16 to 256", token)
	}
}
