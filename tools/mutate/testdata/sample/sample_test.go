package sample

import "testing"

func TestSum(t *testing.T) {
	for n, want := range map[int]int{-1: 51, 0: 0, 1: 3, 9: 35, 10: 40} {
		if got := Sum(n); got != want {
			t.Errorf("Sum(%d) = %d, want %d", n, got, want)
		}
	}
}

func TestOver(t *testing.T) {
	if Over(29) || !Over(30.5) {
		t.Fail()
	}
}
