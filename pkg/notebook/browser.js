// Sends the state of all of a panel's sliders whenever one moves, and shows their values.
(id) => {
  const panel = document.getElementById(id);
  const sliders = [...panel.querySelectorAll("input")];
  const readings = [...panel.querySelectorAll("[data-values]")];
  const button = panel.querySelector("button");
  let serial = 0;
  let done = false;
  const send = () => {
    const positions = sliders.map((slider) => Number(slider.value));
    readings.forEach((reading, i) => (reading.textContent = reading.dataset.values.split(" ")[positions[i]]));
    globalThis.gonb_comm?.send(id, JSON.stringify({ serial: ++serial, positions, done }));
  };
  panel.addEventListener("input", send);
  // JupyterLab would move the focus from the slider to its cell.
  for (const type of ["mousedown", "focusin", "keydown"]) {
    panel.addEventListener(type, (event) => event.stopPropagation());
  }
  button.addEventListener("click", () => {
    done = true;
    send();
  });
  if (sliders.some((slider) => slider.value !== slider.defaultValue)) send();
  button.disabled = false;
}
