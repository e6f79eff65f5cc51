// Keeps the open storm in the page's address. Streamlit's own way adds a step to the browser's history each time.

export default class Address {
  update({ query }) {
    history.replaceState(history.state, "", `?${new URLSearchParams(query)}`);
  }
}
