// The worst case for any probe: a tiny function that does nothing but call itself.
function fibonacci(n) {
  if (n < 2) return n;
  return fibonacci(n - 1) + fibonacci(n - 2);
}

module.exports = fibonacci;
