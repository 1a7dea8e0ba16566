package view

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/hex"
	"errors"
	"net/http"
	"net/url"
	"strings"
)

// contentPolicy lets the viewer load nothing but its own files, and no other page frame it.
const contentPolicy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// refuseOtherSites keeps out the pages of other sites, which a browser lets send requests to loopback.
func refuseOtherSites(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", contentPolicy)
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Cross-Origin-Opener-Policy", "same-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cache-Control", "no-store")

		origin := r.Header.Get("Origin")
		switch {
		case !isLoopback(r.Host):
			// A site can point its own name at 127.0.0.1, and would then count as the same origin.
			fail(w, http.StatusForbidden, errors.New("this page is served only as 127.0.0.1 or localhost"))
		case origin != "" && origin != "http://"+r.Host:
			fail(w, http.StatusForbidden, errors.New("other sites may not use this page's routes"))
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// isLoopback accepts any port, so that the viewer works through an SSH tunnel.
func isLoopback(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	return name == "127.0.0.1" || name == "::1" || strings.EqualFold(name, "localhost")
}

// requireToken keeps out whatever was not given the viewer's address, such as the machine's other users.
func requireToken(token string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte("Bearer "+token)) != 1 {
			fail(w, http.StatusForbidden, errors.New("open the whole address that pamo view printed, with the part after #"))
			return
		}
		next.ServeHTTP(w, r)
	})
}

func newToken() (string, error) {
	var secret [16]byte
	_, err := rand.Read(secret[:])
	return hex.EncodeToString(secret[:]), err
}
