// Package kalman is an iterated extended Kalman filter for up to five unknowns: a pose and two more.
package kalman

const size = 5

// Vector is a state, or a gradient with respect to one. Its first three entries are x, y and yaw.
type Vector [size]float64

type matrix [size]Vector

// Belief is a normal distribution of states.
type Belief struct {
	Mean       Vector
	covariance matrix
}

// New returns a belief whose unknowns are independent, with these standard deviations.
func New(mean, deviation Vector) Belief {
	const least = 1e-4 // keeps the covariance invertible where an unknown is not used
	b := Belief{Mean: mean}
	for i, d := range deviation {
		b.covariance[i][i] = d*d + least*least
	}
	return b
}

// Widen adds independent noise with these standard deviations.
func (b *Belief) Widen(deviation Vector) {
	for i, d := range deviation {
		b.covariance[i][i] += d * d
	}
}

// WidenAlong adds noise that moves several unknowns together. The direction's length is its standard deviation.
func (b *Belief) WidenAlong(direction Vector) {
	for i := range size {
		for j := range size {
			b.covariance[i][j] += direction[i] * direction[j]
		}
	}
}

// Variance returns that of a linear function of the state.
func (b *Belief) Variance(gradient Vector) float64 {
	return dot(gradient, b.covariance.times(gradient))
}

// Equations are the normal equations of a weighted least-squares problem.
type Equations struct {
	hessian  matrix
	gradient Vector
}

// Add takes one measurement: its residual, that residual's gradient, and its weight, which is one over its variance.
func (e *Equations) Add(gradient Vector, residual, weight float64) {
	for i, g := range gradient {
		g *= weight
		e.gradient[i] += g * residual
		for j, h := range gradient {
			e.hessian[i][j] += g * h
		}
	}
}

// Update returns the belief after some measurements, by steps of Gauss-Newton. At each step, measure adds their
// residuals at the state so far, and so may match and weigh them anew.
func (b *Belief) Update(steps int, measure func(step int, at Vector, e *Equations)) Belief {
	return b.UpdateFrom(b.Mean, steps, measure)
}

// UpdateFrom is Update with a better first guess than the mean.
func (b *Belief) UpdateFrom(guess Vector, steps int, measure func(step int, at Vector, e *Equations)) Belief {
	information, after := b.covariance.inverse(), Belief{Mean: guess}
	for step := range steps {
		var moved Vector
		for i := range moved {
			moved[i] = after.Mean[i] - b.Mean[i]
		}
		e := Equations{information, information.times(moved)}
		measure(step, after.Mean, &e)
		after.covariance = e.hessian.inverse()
		for i, change := range after.covariance.times(e.gradient) {
			after.Mean[i] -= change
		}
	}
	return after
}

// Observe returns the belief after a direct measurement of the unknowns. One whose deviation is 0 is not measured.
func (b *Belief) Observe(value, deviation Vector) Belief {
	return b.Update(1, func(_ int, at Vector, e *Equations) {
		for i, d := range deviation {
			if d > 0 {
				var unit Vector
				unit[i] = 1
				e.Add(unit, at[i]-value[i], 1/(d*d))
			}
		}
	})
}

// Robust returns the share of its weight that a residual keeps: all well within the scale, and next to none well
// beyond it (Geman and McClure's loss).
func Robust(residual, scale float64) float64 {
	share := scale * scale / (scale*scale + residual*residual)
	return share * share
}

func dot(a, b Vector) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

func (m *matrix) times(v Vector) (product Vector) {
	for i := range m {
		product[i] = dot(m[i], v)
	}
	return product
}

// inverse is Gauss-Jordan elimination. A positive definite matrix needs no pivoting.
func (m *matrix) inverse() matrix {
	a := *m
	for k := range size {
		pivot := 1 / a[k][k]
		a[k][k] = 1
		for j := range size {
			a[k][j] *= pivot
		}
		for i := range size {
			if factor := a[i][k]; i != k {
				a[i][k] = 0
				for j := range size {
					a[i][j] -= factor * a[k][j]
				}
			}
		}
	}
	return a
}
