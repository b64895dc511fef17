# nostr-rs-relay. A label, a preStop sleep and its config prepare it for the sidecar.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - deployment.yaml
  - volume.yaml

configMapGenerator:
  - name: relay
    files: [config.toml]
