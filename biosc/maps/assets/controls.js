// The buttons on the map: the scene's choices, the play through its periods, and saving a picture.
window.biosc = window.biosc || {};

(function (biosc) {
  const PERIOD_MS = 1100;
  let bar,
    save,
    timer,
    playing = false,
    awaited = null;

  function button(label, act) {
    return Object.assign(biosc.element("button", "", label), { onclick: act });
  }

  function choiceButtons({ name, title, options, chosen }) {
    const group = Object.assign(biosc.element("div", "choice"), { role: "group", ariaLabel: title });
    for (const [value, label] of Object.entries(options)) {
      const one = button(label, () => biosc.emit("choose", { name, value }));
      group.append(Object.assign(one, { ariaPressed: String(value === chosen) }));
    }
    return group;
  }

  // Period 0 is all of them together, where a play ends.
  function showPeriod(period) {
    awaited = period;
    biosc.emit("choose", { name: "period", value: period });
  }

  function togglePlay() {
    const { period, labels } = biosc.scene.timeline;
    playing = !playing;
    clearTimeout(timer);
    if (playing) showPeriod((period % labels.length) + 1);
    biosc.drawControls(biosc.scene);
  }

  // The next period is asked for only once this one is on the map, so a slow computer skips none.
  function goOn(timeline) {
    if (!timeline) playing = false;
    if (!playing || timeline.period !== awaited) return;
    const next = (awaited + 1) % (timeline.labels.length + 1);
    awaited = null;
    timer = setTimeout(() => {
      playing = next > 0;
      showPeriod(next);
    }, PERIOD_MS);
  }

  function playButton({ period, labels, all }, words) {
    const group = biosc.element("div", "choice");
    const play = button(period ? labels[period - 1] : all, togglePlay);
    Object.assign(play, { className: playing ? "play playing" : "play", title: playing ? words.pause : words.play });
    group.append(Object.assign(play, { ariaLabel: play.title }));
    return group;
  }

  biosc.drawControls = function ({ choices, timeline, words }) {
    goOn(timeline);
    Object.assign(save, { title: words.save, ariaLabel: words.save });
    const content = JSON.stringify([choices, timeline, playing]);
    if (content === bar.content) return;
    bar.content = content;
    bar.replaceChildren(...choices.map(choiceButtons), ...(timeline ? [playButton(timeline, words)] : []));
  };

  biosc.addControls = function (map) {
    bar = biosc.control(map, "topleft", "toolbar");
    save = Object.assign(biosc.control(map, "topleft", "leaflet-bar").appendChild(biosc.element("a", "save")), {
      role: "button",
    });
    save.onclick = function () {
      const { x: width, y: height } = map.getSize();
      biosc.emit("save", { ...biosc.position(map.getCenter()), zoom: map.getZoom(), width, height });
    };
  };
})(window.biosc);
