// Streamlit calls this at each refresh. It loads a widget's class once, and passes each update on.

export default function ({ data: { address, files, module, props }, parentElement, setStateValue }) {
  window.crewschedStyles ??= Promise.all(files.map((file) => fetchEarly(address, file)));
  parentElement.widget ??= Promise.all([import(`${location.origin}${address}/widgets/${module}.js`), window.crewschedStyles])
    .then(([{ default: Widget }]) => new Widget(parentElement));
  parentElement.widget.then((widget) => widget.update(props, (value) => setStateValue("sent", value)));
  return () => setTimeout(() => parentElement.isConnected || parentElement.widget.then((widget) => widget.dispose?.()));
}

// Modules would otherwise be found one import at a time. Only a style sheet is waited for.
function fetchEarly(address, file) {
  const forTheMapsFrame = /^leaflet|frame\//.test(file);
  const rel = forTheMapsFrame ? "prefetch" : file.endsWith(".css") ? "stylesheet" : "modulepreload";
  const link = document.head.appendChild(Object.assign(document.createElement("link"), { href: `${address}/${file}`, rel }));
  return rel === "stylesheet" && new Promise((done) => (link.onload = link.onerror = done));
}
