// A server that has made its own token prints an address that carries it. The token is kept for the other tabs of this
// origin, and leaves the address before anyone can share that.

const fields = new URLSearchParams(location.search);
const token = fields.get("token");
if (token !== null) {
  localStorage.setItem("token", token);
  sessionStorage.removeItem("token");
  fields.delete("token");
  history.replaceState(null, "", `?${fields}`);
}
