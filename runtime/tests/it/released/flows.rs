//! Flows, diagrams and pictures.

use cfqcd_runtime::{
    Abelian, ColorFlow, Colors, Diagram, FlowClass, Model, Node, Particle, Picture, Process, Result,
};
use petgraph::graph::{DiGraph, NodeIndex};

const CLASS: &str = "u1 u4~ > g43 g32 g21";

#[test]
fn flows_and_their_classes() -> Result<()> {
    let process: Process = "uux_ggg".parse()?;
    let classes: Vec<FlowClass> = FlowClass::all(&process, Abelian::All);
    let class: FlowClass = CLASS.parse()?;
    assert_eq!((classes.len(), &classes[0], &*class.to_string()), (4, &class, CLASS));
    assert_eq!(FlowClass::named("uux_ggg", Abelian::All)?, classes);
    assert_eq!(FlowClass::named(CLASS, Abelian::All)?, classes[..1]);
    let (flow, particles): (ColorFlow, Vec<Particle>) = (class.flow(), class.particles());
    assert_eq!((class.process(), &FlowClass::new(&process, flow)), (&process, &class));
    assert_eq!(particles[2], Particle::Gluon { anticolor: 4, color: 3 });
    assert_eq!(classes[1].terms(), vec![(1_usize, 1_i8)]);

    let leading: Vec<ColorFlow> = ColorFlow::leading(&process);
    assert!(leading.len() == 6 && leading.contains(&flow));
    let lines: Vec<[u8; 2]> = ColorFlow::lines(&flow, &process);
    let has_line: Vec<_> = lines.iter().map(|leg| leg.map(|line| line > 0)).collect();
    assert_eq!(has_line, [[true, false], [false, true], [true; 2], [true; 2], [true; 2]]);
    let (colors, mut flows) = (Colors::parse(&process, "1,1,11,11,11")?, Vec::new());
    ColorFlow::each_of(&process, &colors, Abelian::Zero, |flow: ColorFlow| flows.push(flow));
    assert!(flows.len() == 6 && flows.iter().all(|flow| leading.contains(flow)));
    Ok(())
}

#[test]
fn diagrams_and_pictures() -> Result<()> {
    let class: FlowClass = CLASS.parse()?;
    let diagrams: Vec<Diagram> = Diagram::all(&class, &Model::default(), Abelian::All)?;
    assert_eq!(diagrams.len(), 4);
    for diagram in &diagrams {
        let graph: &DiGraph<Node, Particle> = diagram.graph();
        let leg = |node: &Node| match *node {
            Node::Leg(leg) => Some(leg),
            Node::Vertex => None,
        };
        let mut legs: Vec<usize> = graph.node_weights().filter_map(leg).collect();
        legs.sort();
        assert_eq!(legs, [0, 1, 2, 3, 4]);
        assert_eq!((diagram.sign(), diagram.abelian()), (1_i8, 0_usize));
        let top: NodeIndex = diagram.top();
        let children: Vec<NodeIndex> = diagram.children(top);
        assert_eq!((graph[top], children.len()), (Node::Vertex, 2));
        assert_eq!(Ok(diagram.particle(top)), "u1".parse::<Particle>());
        assert!(diagram.to_string().starts_with("u1~(1) "));
    }
    for picture in [Picture::of_class(&class), Picture::of_diagram(&class, &diagrams[0])] {
        let (svg, dot): (String, String) = (Picture::svg(&picture), Picture::dot(&picture));
        assert!(svg.starts_with("<svg") && dot.contains("graph"));
    }
    Ok(())
}
