package ball

// Series holds the first Taylor coefficients f(x), f'(x), f″(x)/2, ... of a function. If x is a ball, each holds the
// coefficient at every point of it. Where f may not be smooth, the later ones are unbounded or undefined.
// The arguments of an operation have one length, and so has its result.
type Series []Ball

// Constant returns the series of a constant, with n coefficients.
func Constant(c Ball, n int) Series {
	s := make(Series, n)
	for k := range s {
		s[k] = Zero
	}
	s[0] = c
	return s
}

// AddSeries returns a + b.
func (p Prec) AddSeries(a, b Series) Series {
	sum := make(Series, len(a))
	for k := range sum {
		sum[k] = p.Add(a[k], b[k])
	}
	return sum
}

// ScaleSeries returns c·a.
func (p Prec) ScaleSeries(c Ball, a Series) Series { return p.MulSeries(Constant(c, len(a)), a) }

// convolve returns the sum of a[j]·b[k - j], for j from first to k.
func (p Prec) convolve(a, b Series, first, k int) Ball {
	sum := Zero
	for j := first; j <= k; j++ {
		if !a[j].IsZero() && !b[k-j].IsZero() {
			sum = p.Add(sum, p.Mul(a[j], b[k-j]))
		}
	}
	return sum
}

// MulSeries returns a·b.
func (p Prec) MulSeries(a, b Series) Series {
	product := make(Series, len(a))
	for k := range product {
		product[k] = p.convolve(a, b, 0, k)
	}
	return product
}

// DivSeries returns a/b.
func (p Prec) DivSeries(a, b Series) Series {
	quotient := make(Series, len(a))
	for k := range quotient {
		quotient[k] = p.Div(p.Sub(a[k], p.convolve(b, quotient, 1, k)), b[0])
	}
	return quotient
}

// timesIndex returns the coefficients k·a[k], which are those of the derivative, one place later.
func (p Prec) timesIndex(a Series) Series {
	result := make(Series, len(a))
	for k := range result {
		result[k] = p.Mul(Float(float64(k)), a[k])
	}
	return result
}

// ExpSeries returns e^a.
func (p Prec) ExpSeries(a Series) Series { return p.grown(p.Exp(a[0]), a) }

// grown returns the f with the given value and f' = f·log'.
func (p Prec) grown(value Ball, log Series) Series {
	result, rise := Constant(value, len(log)), p.timesIndex(log)
	for k := 1; k < len(log); k++ {
		result[k] = p.Div(p.convolve(rise, result, 1, k), Float(float64(k)))
	}
	return result
}

// Compose returns f(a), given the value f(a[0]) and the series of f'(a).
func (p Prec) Compose(value Ball, slope, a Series) Series {
	result, rise := Constant(value, len(a)), p.timesIndex(a)
	for k := 1; k < len(a); k++ {
		result[k] = p.Div(p.convolve(rise, slope, 1, k), Float(float64(k)))
	}
	return result
}

// LogSeries returns log a.
func (p Prec) LogSeries(a Series) Series {
	return p.Compose(p.Log(a[0]), p.DivSeries(Constant(One, len(a)), a), a)
}

// PowSeries returns a^c for a constant c. It is smooth at a = 0 only for a whole c >= 0.
func (p Prec) PowSeries(a Series, c Ball) Series {
	value := p.Pow(a[0], c)
	n, isCount := c.count()
	if !isCount {
		return p.grown(value, p.ScaleSeries(c, p.LogSeries(a)))
	}
	power := Constant(One, len(a))
	for ; n > 0; n /= 2 {
		if n%2 == 1 {
			power = p.MulSeries(power, a)
		}
		if n > 1 {
			a = p.MulSeries(a, a)
		}
	}
	power[0] = value
	return power
}
