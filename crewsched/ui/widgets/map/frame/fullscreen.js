// The control that folium's Fullscreen asks for. folium would fetch one from the internet.

L.control.fullscreen = ({ position, title, titleCancel }) =>
  Object.assign(L.control({ position }), {
    onAdd() {
      const bar = Object.assign(L.DomUtil.create("div", "leaflet-bar"), { hidden: !document.fullscreenEnabled });
      const toggle = Object.assign(L.DomUtil.create("a", "", bar), { href: "#", role: "button", textContent: "⤢" });
      const name = () => (toggle.title = toggle.ariaLabel = document.fullscreenElement ? titleCancel : title);
      toggle.onclick = (event) => {
        event.preventDefault();
        if (document.fullscreenElement) document.exitFullscreen();
        else document.documentElement.requestFullscreen();
      };
      document.addEventListener("fullscreenchange", name);
      name();
      L.DomEvent.disableClickPropagation(bar);
      return bar;
    },
  });
